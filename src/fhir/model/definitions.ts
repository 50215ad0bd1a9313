// Looks up how one FHIR version defines an element: its type, whether it repeats, and what it may refer to.
import { createRequire } from 'node:module';
import type { Model } from 'fhirpath';
import { DSTU1_ELEMENTS } from './dstu1-elements';
import type { ElementTable } from './element-table';
import { EARLY_R6_ELEMENTS, R6_ELEMENTS } from './r6-elements';
import type { FhirVersion } from './versions';

/** An element's definition in one FHIR version. */
export interface Definition {
  version: FhirVersion;
  type: string;
  /** Where the element's children are defined: under its type, or under its own path if it is a backbone element. */
  path: string;
  repeats: boolean;
  /** Undefined where a reference may point at anything. */
  targets: string[] | undefined;
  /** For one form of a choice element, the choice's name: `value` for `valueString`. */
  choice?: string | undefined;
}

/** The fhirpath package has models from DSTU2 to R5. Other versions use the nearest model, with our tables on top. */
const SOURCES: Record<FhirVersion, { model: string; tables: ElementTable[]; only?: string }> = {
  DSTU1: { model: 'dstu2', tables: [DSTU1_ELEMENTS] },
  DSTU2: { model: 'dstu2', tables: [] },
  STU3: { model: 'stu3', tables: [] },
  R4: { model: 'r4', tables: [] },
  // The ballot had Location's opening hours already, and still a single `type`. Its other resources are not described.
  'R4 ballot': { model: 'r4', tables: [{ Location: { type: 'CodeableConcept' } }], only: 'Location' },
  R5: { model: 'r5', tables: [] },
  'early R6': { model: 'r5', tables: [EARLY_R6_ELEMENTS, R6_ELEMENTS] },
  R6: { model: 'r5', tables: [R6_ELEMENTS] },
};

const load = createRequire(__filename);
const models = new Map<FhirVersion, Model>();

/** Loaded on first use, so that commands that read no FHIR start fast. */
export function fhirpathModel(version: FhirVersion): Model {
  let model = models.get(version);
  if (!model) models.set(version, (model = load(`fhirpath/fhir-context/${SOURCES[version].model}`) as Model));
  return model;
}

export function isResourceType(version: FhirVersion, type: string): boolean {
  const [parent, { only }] = [parentOf(version, type), SOURCES[version]];
  if (only) return type === only;
  return parent === 'Resource' || (parent !== undefined && isResourceType(version, parent));
}

export function isDataType(name: string): boolean {
  return (['R5', 'R4', 'DSTU2'] as const).some(
    (version) => own(fhirpathModel(version).type2Parent, name) !== undefined,
  );
}

export function childDefinition({ version, path }: Definition, name: string): Definition | undefined {
  const { tables } = SOURCES[version];
  for (let owner: string | undefined = path; owner !== undefined; owner = parentOf(version, owner)) {
    const listed = tables.map((table) => own(own(table, owner ?? '') ?? {}, name)).find(Boolean);
    if (listed) return fromTable(version, `${owner}.${name}`, listed);
    const isReplaced = version === 'DSTU1' && (owner in DSTU1_ELEMENTS || owner === 'Resource');
    const found = isReplaced ? undefined : fromModel(version, `${owner}.${name}`);
    if (found) return found;
  }
  return undefined;
}

function parentOf(version: FhirVersion, path: string): string | undefined {
  if (path.includes('.')) return 'BackboneElement';
  const isOurs = SOURCES[version].tables.some((table) => own(table, path));
  return own(fhirpathModel(version).type2Parent, path) ?? (isOurs ? 'DomainResource' : undefined);
}

function fromTable(version: FhirVersion, path: string, text: string): Definition {
  const [, type = '', targets, star] = /^([^(*]+)(?:\((.*)\))?(\*)?$/.exec(text) ?? [];
  const definition = {
    version,
    type,
    path: type,
    repeats: star !== undefined,
    targets: targets?.split('|'),
    choice: star ? undefined : withoutType(path, type)?.split('.').at(-1),
  };
  if (type === '{}') return { ...definition, type: 'BackboneElement', path };
  return type.startsWith('@') ? { ...definition, type: 'BackboneElement', path: type.slice(1) } : definition;
}

function fromModel(version: FhirVersion, path: string): Definition | undefined {
  const model = fhirpathModel(version);
  const shared = model.pathsDefinedElsewhere[path];
  const type = model.path2Type[shared ?? path]?.replace('System.String', 'string');
  if (type === undefined) return undefined;
  const targets =
    SOURCES[version].model === 'r4' || SOURCES[version].model === 'r5'
      ? model.path2RefType[path]
      : targetsBeforeR4(path);
  const stem = withoutType(path, type);
  return {
    version,
    type,
    choice: stem !== undefined && model.choiceTypePaths[stem] ? stem.split('.').at(-1) : undefined,
    path: type === 'BackboneElement' || type === 'Element' ? (shared ?? path) : type,
    // The models do not say whether an element that reuses a definition repeats. Most do as the original does.
    repeats: model.path2Repeating[path] ?? model.path2Repeating[shared ?? path] ?? false,
    targets: targets?.length && !targets.includes('Resource') ? targets : undefined,
  };
}

/** The path without the name of its type at the end, if it is there. */
function withoutType(path: string, type: string): string | undefined {
  const suffix = type.replace(/^./, (first) => first.toUpperCase());
  return path.endsWith(suffix) ? path.slice(0, -suffix.length) : undefined;
}

const BEFORE_SERVICE_REQUEST = ['DiagnosticOrder', 'ProcedureRequest', 'ReferralRequest'];

/** The models before R4 list only one of a reference's target types, so R4's list is used for them. */
function targetsBeforeR4(path: string): string[] | undefined {
  const targets = fhirpathModel('R4').path2RefType[path];
  return targets?.includes('ServiceRequest') ? [...targets, ...BEFORE_SERVICE_REQUEST] : targets;
}

/** Looks a name up without inherited properties: names come from files, and one may be `constructor`. */
function own<T>(record: Record<string, T>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}
