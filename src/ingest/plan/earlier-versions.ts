// Some things stay true after a record is updated: where a unit was seen, when it was discarded, which bag an id
// stood for, and for whom a use was charted. A version that says one of these gets a small `Earlier` node, with only
// the facts and edges that a trace reads.
import { isMadeFromRow } from '../../fhir/content/made-from-rows';
import { objectsAt, textAt } from '../../fhir/elements';
import { isResource, type Resource } from '../../fhir/json';
import { mend } from '../../fhir/mend';
import { indirectKey } from '../../model/condition';
import { type EdgeType, type Link, UNIT_EDGES } from '../../model/edges';
import type { Facts } from '../../model/facts';
import { fhirTypeOf, recordTypeNamed } from '../../model/families/all-types';
import type { RecordType } from '../../model/families/record-type';
import { identifiersOf } from '../../model/identifiers';
import { earlierKey } from '../../model/keys';
import { keyByNumber } from '../../model/mapping/links';
import { type NodeContent, nodeContentOf } from '../../model/mapping/node-content';
import { yearOf } from '../../model/mapping/record-year';
import type { Neighbour, ReferenceContext } from '../../model/mapping/references';
import { searchResource } from '../../model/mapping/search-resource';
import { type Version, WITHDRAWN } from '../../model/versions';

export interface EarlierWrite extends NodeContent {
  key: string;
  draft: undefined;
}

const SIGHTING_EDGES: EdgeType[] = ['ITEM', 'MENTIONS', 'LOCATION'];

/**
 * Whether earlier versions of a record can matter to a trace. `type` is that of its key, and a Basic may stand for
 * any.
 */
export function mayHaveEarlierNodes(type: string): boolean {
  return type === 'Basic' || Boolean(recordTypeNamed(type)?.use ?? recordTypeNamed(type)?.isProduct);
}

/** The versions that a person has withdrawn. They were wrong, so nothing of them stays true. */
export function withdrawnAmong(versions: Version[]): Set<Version> {
  return new Set(versions.filter((_, at) => versions[at + 1]?.versionId === WITHDRAWN));
}

export interface PastVersion extends Pick<Version, 'hash' | 'json' | 'since'> {
  /** The key of its record. */
  of: string;
  /** How many earlier versions of the record have the same content. */
  repeat: number;
}

/** Returns a function that gives each version's `repeat`. Call that with one record's versions, in order. */
export function repeatCounter(): (version: Pick<Version, 'hash'>) => number {
  const counts = new Map<string, number>();
  return ({ hash }) => {
    const repeat = counts.get(hash) ?? 0;
    counts.set(hash, repeat + 1);
    return repeat;
  };
}

/** Undefined for a version that tells a trace nothing. `present` are the record's links now. */
export function earlierWriteOf(
  version: PastVersion,
  context: ReferenceContext,
  present: Link[],
): EarlierWrite | undefined {
  const record = version.of;
  if (version.json === undefined) return undefined;
  const resource = JSON.parse(version.json) as Resource;
  // A row's id is made from what it says, so it never stood for another bag or patient.
  if (isMadeFromRow(resource)) return undefined;
  mend(resource, version.json);
  const type = fhirTypeOf(resource);
  const recordType = recordTypeNamed(type);
  const content = nodeContentOf(resource, record, withContained(resource, context));
  const facts = JSON.parse((content.properties.facts as string | undefined) ?? '{}') as Facts;
  const { status, when, updated, purpose, offset, modified, unlinkedPatient } = facts;
  const links = [
    ...(recordType?.isStockRecord ? content.links.filter((link) => SIGHTING_EDGES.includes(link.type)) : []),
    ...(recordType?.isProduct ? linksOfProduct(content.links, present) : []),
    ...(recordType?.use ? linksOfUse(content.links, recordType) : []),
  ];
  if (links.length === 0 && !(recordType?.isProduct && status === 'discarded')) return undefined;
  links.push({ type: 'VERSION_OF', to: record });
  const key = earlierKey(record, version.hash, version.repeat);
  const kept: Facts = {
    status,
    when,
    updated,
    purpose,
    offset,
    modified,
    unlinkedPatient,
    since: version.since,
  };
  const properties = {
    key,
    source: context.source,
    type,
    facts: JSON.stringify(kept),
    year: recordType?.isStockRecord ? yearOf(recordType, kept) : undefined,
  };
  return { key, labels: ['Earlier'], properties, links, warnings: [], draft: undefined };
}

/**
 * The unit and patient that the version named. They get edge types of their own, so that no rule takes the version
 * for a present use.
 */
function linksOfUse(links: Link[], { move }: RecordType): Link[] {
  const ofType = (...types: EdgeType[]): Link[] => links.filter(({ type }) => types.includes(type));
  const patients = ofType('FOCUS').length > 0 ? ofType('FOCUS') : ofType('SUBJECT');
  const units = ofType(...UNIT_EDGES);
  if (units.length === 0 || (move && patients.length === 0)) return [];
  return [
    ...units.map((link): Link => ({ ...link, type: 'ONCE_USED' })),
    ...patients.map((link): Link => ({ ...link, type: 'ONCE_FOR' })),
  ];
}

/**
 * The donations that the product carried then and no longer does. A Device that named its patient is also a use, so
 * all its donations are kept, with that patient.
 */
function linksOfProduct(links: Link[], present: Link[]): Link[] {
  const patients = links.filter(({ type }) => type === 'SUBJECT');
  const donations = links.filter(
    ({ type, to }) =>
      type === 'BIOLOGICAL_SOURCE_EVENT' && (patients.length > 0 || !present.some((link) => link.to === to)),
  );
  return donations.length === 0
    ? []
    : [
        ...donations.map(({ to }): Link => ({ type: 'ONCE_USED', to })),
        ...patients.map((link): Link => ({ ...link, type: 'ONCE_FOR' })),
      ];
}

/**
 * Only the present version's contained resources have nodes. So an earlier version's `#id` references are turned
 * into references by number or identifier.
 */
function withContained(resource: Resource, context: ReferenceContext): ReferenceContext {
  const inside = new Map<string, Neighbour>();
  for (const each of objectsAt(resource, 'contained').filter(isResource)) {
    const type = fhirTypeOf(each);
    const [identifier] = identifiersOf(each);
    const found = recordTypeNamed(type)?.isProduct ? searchResource(each, context.conventions).numbers : [];
    const number = found.find((at) => at.number.productCode) ?? found[0];
    const key = number
      ? keyByNumber(number.number, type, context.source)
      : identifier && indirectKey(context.source, type, { identifiers: [[identifier]], unsupported: [] });
    inside.set(`#${textAt(each, 'id', '_id')?.replace(/^#/, '')}`, { type, key });
  }
  return { ...context, neighbour: (text) => inside.get(text) ?? context.neighbour(text) };
}
