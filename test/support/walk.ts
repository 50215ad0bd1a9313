// Asks for every field and every download, so that a test can look for planted markers in the answers.
import { getNamedType, type GraphQLObjectType, isInterfaceType, isLeafType, isNonNullType } from 'graphql';
import { buildSchema } from '../../src/api/graphql';
import { ruleOf } from '../../src/api/policy';
import { Service } from './service';

export const schema = buildSchema();
/** The donation that the walk scans. */
export const EVENT = 'A999924000001';
const ARGUMENTS = { scan: `(label: "${EVENT}")`, asItWas: '(asOf: "2999-01-01T00:00:00Z")' };

/**
 * Every field of every type that can be reached, each type once on a path. A refused non-null field
 * would hide its siblings, so those that the scopes cannot have are asked for apart, by `refused`.
 */
function selection(type: any, scopes: string[], path: string[] = []): string {
  if (isLeafType(type)) return '';
  if (isInterfaceType(type))
    return `{ __typename ${schema
      .getPossibleTypes(type)
      .map((each) => `... on ${each.name} ${selection(each, scopes, path)}`)
      .join(' ')} }`;
  const fields = Object.values((type as GraphQLObjectType).getFields()).flatMap((field) => {
    const [inner, rule] = [getNamedType(field.type), ruleOf(type.name, field.name)];
    const refused = Array.isArray(rule)
      ? !rule.every((scope) => scopes.includes(scope))
      : (rule as any).anyOf?.every((scope) => !scopes.includes(scope));
    const seen =
      path.includes(`${type.name}.${field.name}`) ||
      (!isLeafType(inner) && (visits.get(`${type.name}.${field.name}`) ?? 0) >= 2);
    if (seen || (refused && isNonNullType(field.type))) return [];
    visits.set(`${type.name}.${field.name}`, (visits.get(`${type.name}.${field.name}`) ?? 0) + 1);
    walked.add(`${type.name}.${field.name}`);
    return `${path.length === 0 ? `${type.name}_${field.name}: ` : ''}${field.name}${ARGUMENTS[field.name] ?? ''} ${selection(inner, scopes, [...path, `${type.name}.${field.name}`])}`;
  });
  return `{ __typename ${fields.join(' ')} }`;
}
let visits = new Map<string, number>();
export const walked = new Set<string>();

/** A second server, which takes very deep queries. */
export function useWalker() {
  const walker = new Service();
  beforeAll(() => walker.start({ FHIRTRACE_MAX_QUERY_DEPTH: '500', FHIRTRACE_MAX_QUERY_ALIASES: '500' }));
  afterAll(() => walker.stop());
  return walker;
}

/** `calls` has the arguments of each root field. A new field fails the test until it is named there. */
export async function walkFields(
  walker: Service,
  operation: 'query' | 'mutation',
  calls: Record<string, string[]>,
  scopes: string,
  token: string,
) {
  const fields = (operation === 'query' ? schema.getQueryType() : schema.getMutationType())!.getFields();
  expect(Object.keys(calls).sort()).toEqual(Object.keys(fields).sort());
  const answers = Object.values(fields).flatMap((field) =>
    calls[field.name].map(async (args) => {
      visits = new Map();
      const asked = `${field.name}${args}`;
      const query = `${operation} { ${asked} ${selection(getNamedType(field.type), scopes.split(' '))} }`;
      return { asked, errors: [], ...(await walker.ask(query, {}, token)) };
    }),
  );
  return Promise.all(answers);
}

export function papersOf(id: string, more: string[] = []) {
  return ['report', 'call-list', 'opening', 'letters', ...more].map(
    (paper) => `/case?id=${id}&paper=${paper}`,
  );
}

export async function fetchAs(service: Service, token: string, path: string, init: RequestInit = {}) {
  return fetch(service.url + path, { ...init, headers: { authorization: `Bearer ${token}` } });
}

/** The text around the first marker, so that a failure shows where it got out. */
export function around(text: string, marker: RegExp) {
  const at = text.search(marker);
  return at < 0 ? undefined : text.slice(Math.max(at - 200, 0), at + 50);
}
