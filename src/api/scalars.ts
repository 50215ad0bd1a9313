import { randomUUID } from 'node:crypto';
import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import { messageOf } from '../errors';
import { requireTime } from '../fhir/time';
import type { StoredResource } from '../graph/resources';

const VERBATIM = randomUUID();

/** A stored resource for a JSON field. Parsing would turn 2.50 into 2.5, so such a one goes out as its text. */
export function asJson({ json, resource }: StoredResource): unknown {
  return JSON.stringify(resource) === json ? resource : VERBATIM + Buffer.from(json).toString('base64url');
}

export function stringifyResult(result: unknown): string {
  const text = JSON.stringify(result);
  if (!text.includes(VERBATIM)) return text;
  return text.replace(new RegExp(`"${VERBATIM}([\\w-]*)"`, 'g'), (_, encoded: string) =>
    Buffer.from(encoded, 'base64url').toString(),
  );
}

function parseDateTime(value: unknown): string {
  try {
    requireTime(typeof value === 'string' ? value : `${typeof value} ${JSON.stringify(value)}`);
    return value as string;
  } catch (error) {
    throw new GraphQLError(messageOf(error), { extensions: { code: 'BAD_INPUT' } });
  }
}

export const scalars = {
  JSON: new GraphQLScalarType({
    name: 'JSON',
    parseValue: (value) => value,
    // Literals come with no prototype, which the readers do not expect.
    parseLiteral: (node, variables) => structuredClone(valueFromASTUntyped(node, variables)),
  }),
  DateTime: new GraphQLScalarType({
    name: 'DateTime',
    parseValue: parseDateTime,
    parseLiteral: (node) => parseDateTime(valueFromASTUntyped(node)),
  }),
};
