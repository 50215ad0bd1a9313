import { type ElementModel, likelyVersions } from '../model/element-model';
import { ALL_VERSIONS, type VersionSet } from '../model/versions';
import { BASE_RULES } from './base-rules';
import { checkText } from './check-primitive';
import { checkProfile } from './check-profile';
import type { ProfileCheck } from './check-rule';
import { checkRules, checkStructure } from './check-structure';
import { CONTAINED_RULES } from './contained-rules';
import { LANGUAGE } from './datatype-rules';
import { describe, type Finding, finding, record } from './finding';

/**
 * Checks a resource against FHIR's own rules. They are those of the versions that its profiles name (`pinned`), or else
 * of the versions that its content fits. `containerVersions` are those that the profiles of its container name.
 */
export function checkBase(
  model: ElementModel | undefined,
  pinned: VersionSet,
  path: string,
  check: ProfileCheck,
  containerVersions: VersionSet,
): void {
  const { resource, container, findings } = check;
  const { resourceType: type, id } = resource;
  const flaw = typeof id === 'string' && checkText(id, 'id');
  if (flaw)
    record(
      findings,
      finding(flaw.severity, flaw.code, `${path}.id`, `${type}.id ${flaw.expected}`, describe(id)),
    );
  if (resource !== container) {
    const versions = containerVersions || ALL_VERSIONS;
    checkRules(resource, CONTAINED_RULES, versions, path, { container, versions, isPinned: false, findings });
  }
  if (!model) {
    record(
      findings,
      finding(
        'information',
        'NOT_CHECKED',
        path,
        'The base rules of an unknown resource type cannot be checked',
        describe(type),
      ),
    );
    return;
  }
  const isPinned = (pinned & model.versions) !== 0;
  const versions = isPinned ? pinned & model.versions : likelyVersions(resource, model);
  const start = findings.length;
  const structure = { container, versions, isPinned, findings };
  checkStructure(resource, model, path, structure);
  checkRules(resource, [LANGUAGE], versions, path, structure);

  let fewest: Finding[] | undefined;
  for (const rules of BASE_RULES) {
    if (rules.type !== type || !((rules.versions ?? versions) & versions)) continue;
    const attempt: Finding[] = [];
    checkProfile(resource, rules, model, path, { ...check, findings: attempt });
    if (attempt.length === 0) return;
    if (!fewest || attempt.length < fewest.length) fewest = attempt;
  }
  if (fewest) {
    for (const found of fewest) record(findings, found);
    return;
  }
  // This type has no base rules, and our models do not describe it in DSTU1, R4B or R6. What looks wrong may be right
  // in one of those, so it is only a warning, unless a profile names the version.
  if (!isPinned) for (const found of findings.slice(start)) found.severity = 'warning';
  record(
    findings,
    finding(
      'information',
      'NOT_CHECKED',
      path,
      `The required elements and codes of ${type} are not built in, and were not checked`,
      type,
    ),
  );
}
