import { isObject, type Json, type Resource } from '../json';
import { type ElementModel, resourceModel } from '../model/element-model';
import { type ProfileCheck, report } from './check-rule';
import type { Finding } from './finding';
import { CORE, type Profile, withoutVersion } from './profile';
import { containedTarget, targetType } from './reference-target';
import type { RuleNode } from './rule-tree';

// Rules that hold a value, or what it refers to, to one of several further profiles.

type CheckProfile = (
  value: Json,
  profile: Profile,
  model: ElementModel | undefined,
  path: string,
  check: ProfileCheck,
) => void;

export function checkTypeProfiles(
  value: Json,
  node: RuleNode,
  model: ElementModel | undefined,
  path: string,
  check: ProfileCheck,
  checkProfile: CheckProfile,
): void {
  const urls = node.rule.profiles ?? [];
  if (check.following.includes(value)) return;
  const attempts = urls.map(check.find).map((profile) => {
    if (!profile) return undefined;
    const findings: Finding[] = [];
    checkProfile(value, profile, model, path, { ...check, following: [...check.following, value], findings });
    return findings;
  });
  const passed = attempts.find((findings) => findings && !hasError(findings));
  if (passed || !attempts.includes(undefined)) check.findings.push(...(passed ?? attempts[0] ?? []));
  else
    report(
      check,
      node,
      'NOT_CHECKED',
      path,
      `conforms to ${urls.join(' or ')}, which is not at hand`,
      'a value',
      'information',
    );
}

export function checkTargets(
  reference: Json,
  node: RuleNode,
  path: string,
  check: ProfileCheck,
  checkProfile: CheckProfile,
): void {
  if (!isObject(reference)) return;
  const urls = node.rule.targets ?? [];
  const type = targetType(isObject(reference.reference) ? reference.reference : reference, check.container);
  const fitting = urls.filter((url) => {
    const wanted = coreType(url) ?? check.find(url)?.type;
    return type === undefined || wanted === undefined || wanted === type || wanted === 'Resource';
  });
  if (fitting.some(coreType)) return;
  const rule = `refers to ${urls.map((url) => coreType(url) ?? url).join(' or ')}`;
  if (fitting.length === 0) return report(check, node, 'WRONG_TARGET', path, rule, `a reference to ${type}`);

  const target = containedTarget(reference, check.container);
  const profiles = fitting.map(check.find);
  if (target && profiles.some((profile) => profile && conforms(target, profile, check, checkProfile))) return;
  if (target && !profiles.includes(undefined)) {
    return report(check, node, 'WRONG_TARGET', path, rule, `a contained ${type} that does not conform`);
  }
  report(
    check,
    node,
    'NOT_CHECKED',
    path,
    rule,
    `a reference whose ${target ? 'profile' : 'target'} is not at hand, so that only its type was checked`,
    'information',
  );
}

function conforms(
  target: Resource,
  profile: Profile,
  check: ProfileCheck,
  checkProfile: CheckProfile,
): boolean {
  // Each contained resource is followed once along a chain, and chains are cut short of running away.
  if (check.following.includes(target) || check.following.length >= MAX_CHAIN) return true;
  const findings: Finding[] = [];
  const inner = { ...check, resource: target, following: [...check.following, target], findings };
  checkProfile(target, profile, resourceModel(target.resourceType), target.resourceType, inner);
  return !hasError(findings);
}

const MAX_CHAIN = 3;

function coreType(url: string): string | undefined {
  const name = url.startsWith(CORE) ? withoutVersion(url).slice(CORE.length) : '';
  return name === 'Resource' || resourceModel(name) ? name : undefined;
}

function hasError(findings: Finding[]): boolean {
  return findings.some(({ severity }) => severity === 'error');
}
