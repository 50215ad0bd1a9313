import type * as FhirPath from 'fhirpath';
import { UserError } from '../../errors';
import { extensionsOf, numberAt, objectsAt, textAt, textsAt } from '../elements';
import { isResource, type Json, type JsonObject, listOf, type Resource } from '../json';
import { ALL_VERSIONS, versionSet, type VersionSet, versionsNumbered } from '../model/versions';
import { fhirpathInvariant } from './fhirpath-invariant';
import { CORE, type ElementRule, type Profile } from './profile';
import { findValueSet } from './value-sets';

interface ConversionContext {
  fhirpath: typeof FhirPath;
  /** Value sets and code systems that came with the profile. */
  terminology: Resource[];
  versions: VersionSet;
}

/** Every snapshot repeats these invariants. They are among the base rules, and would be reported twice. */
const ALWAYS_CHECKED = /^(ele-1|ext-1|cpt-2|dom-[2-5])$/;

/** Turns a StructureDefinition into a Profile, from its snapshot if it has one, else from its differential. */
export function toProfile(definition: Resource, terminology: Resource[], fhirpath: typeof FhirPath): Profile {
  const snapshot = objectsAt(definition, 'snapshot.element');
  const elements = snapshot.length > 0 ? snapshot : objectsAt(definition, 'differential.element');
  const type = textAt(elements[0], 'path')?.split('.')[0];
  if (type === undefined)
    throw new UserError('BAD_INPUT', 'it has no elements, in a snapshot or in a differential');

  const number = textAt(definition, 'fhirVersion');
  const versions = versionsNumbered(number);
  const setting = {
    fhirpath,
    terminology: [...listOf(definition.contained).filter(isResource), ...terminology],
    versions: number?.startsWith('6') ? versionSet('R6') : versions,
  };
  const base = textAt(definition, 'baseDefinition', 'base');
  const url = textAt(definition, 'url');
  const isOnCoreType =
    base === undefined || new RegExp(`^${CORE}([A-Z]|${type.replace(/\W/g, '')}$)`).test(base);
  return {
    name: textAt(definition, 'name', 'id') ?? url ?? 'Profile',
    url,
    type,
    versions: versions === ALL_VERSIONS ? undefined : versions,
    parent: snapshot.length > 0 || isOnCoreType ? undefined : base,
    elements: Object.fromEntries(
      withIds(elements).map(([id, element]) => [id, toRule(element, id, setting)]),
    ),
  };
}

/**
 * Pairs each element with its id. Older and hand-written definitions give no ids, so there an element belongs to the
 * latest slice for as long as its path stays below that slice's path.
 */
function withIds(elements: JsonObject[]): [string, JsonObject][] {
  let previous: string[] = [];
  return elements.map((element) => {
    const path = textAt(element, 'path');
    if (path === undefined) throw new UserError('BAD_INPUT', 'an element has no path');
    const names = path.split('.');
    const slice = textAt(element, 'sliceName', 'name');
    const id = textAt(element, 'id')?.split('.');
    let isSameBranch = true;
    const steps = names.map((name, index) => {
      if (index === names.length - 1) return slice === undefined ? name : `${name}:${slice}`;
      isSameBranch &&= previous[index]?.split(':')[0] === name;
      return isSameBranch ? (previous[index] ?? name) : name;
    });
    previous = id?.length === names.length && id[0]?.startsWith(names[0] ?? '') ? id : steps;
    return [previous.slice(1).join('.'), element];
  });
}

function toRule(element: JsonObject, id: string, setting: ConversionContext): ElementRule {
  const unchecked: string[] = [];
  const types = objectsAt(element, 'type');
  const references = types.filter(({ code }) => code === 'Reference' || code === 'CodeableReference');
  // DSTU2 gives a reference's targets as its profiles.
  const targets = references.flatMap((type) => textsAt(type, 'targetProfile', 'profile'));
  const profiles = types
    .filter((type) => !references.includes(type))
    .flatMap((type) => textsAt(type, 'profile'));
  const isEveryType = (chosen: JsonObject[]): boolean => chosen.length === types.length;
  if (profiles.length > 0 && !isEveryType(types.filter(({ profile }) => profile)))
    unchecked.push('has a profile for one of its types, which was not checked');
  if (element.contentReference)
    unchecked.push('takes its rules from another element, which were not checked');

  const [min, max] = [member(element, 'minValue'), member(element, 'maxValue')];
  const hasRange = typeof min === 'number' || typeof max === 'number';
  if ([min, max].some((bound) => bound !== undefined && typeof bound !== 'number'))
    unchecked.push('has a bound that is not a number, which was not checked');

  return {
    min: numberAt(element, 'min'),
    max: numberAt(element, 'max'),
    types:
      id === ''
        ? undefined
        : orUndefined(
            textsAt(element, 'type.code').map((code) =>
              code.replace(/^http:.*System\.(\w+)$/, (_, name: string) => name.toLowerCase()),
            ),
          ),
    targets: references.every((type) => type.targetProfile ?? type.profile)
      ? orUndefined(targets)
      : undefined,
    profiles: isEveryType(types.filter(({ profile }) => profile)) ? orUndefined(profiles) : undefined,
    fixed: member(element, 'fixed'),
    pattern: member(element, 'pattern'),
    range: hasRange
      ? { min: typeof min === 'number' ? min : -Infinity, max: typeof max === 'number' ? max : Infinity }
      : undefined,
    maxLength: numberAt(element, 'maxLength'),
    binding: toBinding(element, setting, unchecked),
    slicing: toSlicing(element, unchecked),
    invariants: toInvariants(element, setting, unchecked),
    unchecked: orUndefined(unchecked),
  };
}

function toBinding(
  element: JsonObject,
  { terminology }: ConversionContext,
  unchecked: string[],
): ElementRule['binding'] {
  if (textAt(element, 'binding.strength') !== 'required') return undefined;
  const url = textAt(
    element,
    'binding.valueSet',
    'binding.valueSetReference.reference',
    'binding.valueSetUri',
  );
  const valueSet = url === undefined ? undefined : findValueSet(url, terminology);
  if (!valueSet) unchecked.push(`is bound to ${url ?? 'a value set'}, whose codes are not at hand`);
  return valueSet;
}

function toSlicing(element: JsonObject, unchecked: string[]): ElementRule['slicing'] {
  const [slicing] = objectsAt(element, 'slicing');
  if (!slicing) return undefined;
  if (slicing.ordered === true || slicing.rules === 'openAtEnd')
    unchecked.push('has slices in a set order, which was not checked');
  const discriminators = objectsAt(slicing, 'discriminator');
  const by = [
    ...textsAt(slicing, 'discriminator'),
    ...discriminators.flatMap((discriminator) => textsAt(discriminator, 'path')),
  ];
  const isByValue =
    discriminators.every(({ type }) => type === 'value' || type === 'pattern') &&
    !by.some((path) => path.includes('('));
  // Only slicing by value or pattern is supported. Any other kind gets no paths, so its slices get no test and are
  // reported as not checked.
  return { by: !isByValue ? [] : by.length > 0 ? by : ['$this'], closed: slicing.rules === 'closed' };
}

function toInvariants(
  element: JsonObject,
  { fhirpath, versions }: ConversionContext,
  unchecked: string[],
): ElementRule['invariants'] {
  const invariants = objectsAt(element, 'constraint').flatMap((constraint) => {
    const isAdvice = extensionsOf(constraint).some(
      ({ url, valueBoolean }) => url === `${CORE}elementdefinition-bestpractice` && valueBoolean,
    );
    if (isAdvice || ALWAYS_CHECKED.test(textAt(constraint, 'key') ?? '')) return [];
    const expression = textAt(constraint, 'expression');
    if (expression !== undefined) return [fhirpathInvariant(fhirpath, constraint, expression, versions)];
    unchecked.push(`has the invariant ${textAt(constraint, 'key')} without FHIRPath, which was not checked`);
    return [];
  });
  return orUndefined(invariants);
}

/** The value of a choice element such as fixed[x]. */
function member(element: JsonObject, start: string): Json | undefined {
  return Object.entries(element).find(([name]) => name.startsWith(start))?.[1];
}

function orUndefined<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}
