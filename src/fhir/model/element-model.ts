import { ensure } from '../../collections';
import { isObject, type Resource } from '../json';
import { childDefinition, type Definition, isResourceType } from './definitions';
import { narrow, VERSIONS, versionSet, type VersionSet } from './versions';

export type JsonKind = 'string' | 'number' | 'boolean' | 'object';

const NUMBER_TYPES = new Set(['decimal', 'integer', 'positiveInt', 'unsignedInt']);

export function jsonKindOf(type: string): JsonKind {
  if (type === 'boolean') return 'boolean';
  if (NUMBER_TYPES.has(type)) return 'number';
  return /^[a-z]/.test(type) ? 'string' : 'object';
}

/**
 * Limits how many unknown names an element caches. They are as slow to look up as real ones, but a file could make up
 * any number of them.
 */
const MAX_REMEMBERED_NAMES = 200;

// These two caches hold only what the FHIR models define, so no input can make them grow without end.
const interned = new Map<string, ElementModel>();
const resourceModels = new Map<string, ElementModel>();

/** One element's definitions in all FHIR versions, so that a resource can be read without knowing its version. */
export class ElementModel {
  readonly versions: VersionSet = 0;
  readonly repeatsIn: VersionSet = 0;
  readonly kindIn: Record<JsonKind, VersionSet> = { string: 0, number: 0, boolean: 0, object: 0 };
  /** The element's type in the first of VERSIONS that has the element. */
  readonly type: string;
  readonly hasOneType: boolean;
  /** For one form of a choice element, the choice's name. */
  readonly choice: string | undefined;
  private readonly narrowed = new Map<VersionSet, Definition[]>();
  private readonly children = new Map<string, ElementModel | null>();

  private constructor(readonly definitions: Definition[]) {
    this.type = definitions[0]?.type ?? 'Element';
    this.hasOneType = definitions.every(({ type }) => type === this.type);
    this.choice = definitions[0]?.choice;
    for (const { version, type, repeats } of definitions) {
      const bit = versionSet(version);
      this.versions |= bit;
      if (repeats) this.repeatsIn |= bit;
      this.kindIn[jsonKindOf(type)] |= bit;
    }
  }

  static of(definitions: Definition[]): ElementModel {
    const key = JSON.stringify(definitions);
    let model = interned.get(key);
    if (!model) interned.set(key, (model = new ElementModel(definitions)));
    return model;
  }

  child(name: string): ElementModel | undefined {
    const known = this.children.get(name);
    if (known !== undefined) return known ?? undefined;
    if (!/^\w{1,64}$/.test(name)) return undefined;
    const definitions = this.definitions.flatMap((definition) => childDefinition(definition, name) ?? []);
    const child = definitions.length > 0 ? ElementModel.of(definitions) : undefined;
    if (child || this.children.size < MAX_REMEMBERED_NAMES) this.children.set(name, child ?? null);
    return child;
  }

  /** The element's definitions in `versions`, or all its definitions if none of those versions has the element. */
  definitionsIn(versions: VersionSet): Definition[] {
    const wanted = narrow(this.versions, versions);
    return ensure(this.narrowed, wanted, () =>
      this.definitions.filter(({ version }) => versionSet(version) & wanted),
    );
  }
}

export function resourceModel(type: string): ElementModel | undefined {
  let model = resourceModels.get(type);
  if (model || !/^[A-Z][A-Za-z]*$/.test(type)) return model;
  const versions = VERSIONS.filter((version) => isResourceType(version, type));
  if (versions.length === 0) return undefined;
  model = ElementModel.of(
    versions.map((version) => ({ version, type, path: type, repeats: false, targets: undefined })),
  );
  resourceModels.set(type, model);
  return model;
}

/** The model of the type. An unknown type gets DomainResource's, which has an id, a narrative and extensions. */
export function resourceModelOrGeneric(type: string): ElementModel {
  const model = resourceModel(type) ?? resourceModel('DomainResource');
  if (!model) throw new Error('The FHIR models lack DomainResource.');
  return model;
}

/**
 * The versions that the resource may be in: those that have each of its top-level elements, and agree on whether that
 * element is an object or a primitive.
 */
export function likelyVersions(resource: Resource, model: ElementModel): VersionSet {
  let versions = model.versions;
  for (const name in resource) {
    const element = model.child(name);
    if (!element) continue;
    const value = resource[name];
    const first = Array.isArray(value) ? value[0] : value;
    versions = narrow(versions, element.versions);
    versions = narrow(versions, isObject(first) ? element.kindIn.object : ~element.kindIn.object);
  }
  return versions;
}

/** Whether an object has an id, or at least half of its other members belong to its resourceType. */
export function resemblesResource(resource: Resource): boolean {
  const model = resourceModelOrGeneric(resource.resourceType);
  const names = Object.keys(resource).filter((name) => name !== 'resourceType');
  return (
    'id' in resource || names.filter((name) => model.child(name)).length * 2 >= Math.max(names.length, 1)
  );
}
