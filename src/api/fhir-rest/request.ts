// What a FHIR request asks for, apart from its path: the version, the form of the answer, and its other parameters.
import type { IncomingHttpHeaders } from 'node:http';
import { UserError } from '../../errors';
import type { ServedVersion } from '../../fhir/convert/moved-elements';
import { DEFAULT_PAGE, LARGEST_PAGE, type PageRequest, pageRequest } from '../../graph/paging';
import type { Session } from '../context';
import { atMost, FhirError, UnknownParameter } from './outcome';

export const VERSION_NUMBERS: Record<ServedVersion, string> = { R4: '4.0', R5: '5.0' };
export const CURSOR = '_cursor';
const MOST_PARAMETERS = 100;
const JSON_TYPE = /^(json|\*\/\*|application\/(\*|json|fhir[+ ]json|json[+ ]fhir))$/;

export interface FhirRequest {
  session: Session;
  source: string;
  /** The URL of the source, such as `https://example.org/fhir/north`. */
  base: string;
  version: ServedVersion;
  parameters: RequestParameters;
}

/** The parameters of a request. Whatever has not been taken by the end is unknown. */
export class RequestParameters {
  /** Those that count, for the links of the answer. */
  readonly used: [name: string, value: string][] = [];
  private readonly left: [name: string, value: string][];

  constructor(
    query: Iterable<[string, string]>,
    readonly isLenient: boolean,
  ) {
    // FHIR asks that a parameter without a value be ignored.
    this.left = atMost(MOST_PARAMETERS, 'The number of parameters', [...query]).filter(
      ([, value]) => value.trim() !== '',
    );
  }

  /** Offers each parameter to `take`, which returns false for one that is not its business. */
  async offer(take: (name: string, value: string) => Promise<boolean> | boolean): Promise<void> {
    for (const parameter of this.left.splice(0)) {
      try {
        ((await take(...parameter)) ? this.used : this.left).push(parameter);
      } catch (error) {
        if (!(error instanceof UnknownParameter && this.isLenient)) throw error;
      }
    }
  }

  one(name: string, choices?: string[]): string | undefined {
    const [found, other] = this.left.filter(([own]) => own === name);
    if (other) throw new UserError('BAD_INPUT', `Give "${name}" only once.`);
    if (!found) return undefined;
    if (choices && !choices.includes(found[1]))
      throw new UserError('BAD_INPUT', `"${name}" takes ${choices.join(', ')}.`);
    this.used.push(...this.left.splice(this.left.indexOf(found), 1));
    return found[1];
  }

  /** FHIR lets a server give fewer than `_count`, since the next link leads on. */
  page(): PageRequest {
    const count = this.one('_count') ?? String(DEFAULT_PAGE);
    if (!/^\d+$/.test(count)) throw new UserError('BAD_INPUT', '"_count" takes a whole number.');
    return pageRequest({ first: Math.min(Number(count), LARGEST_PAGE), after: this.one(CURSOR) });
  }

  refuseRest(): Promise<void> {
    return this.offer((name) => {
      throw new UnknownParameter(`The parameter "${name}" is not supported here.`);
    });
  }
}

export function prefersLenient({ prefer = '' }: IncomingHttpHeaders): boolean {
  return /\bhandling\s*=\s*"?lenient/i.test(String(prefer));
}

/** The first version that the caller accepts in JSON. `_format` overrules the Accept header. */
export function chooseVersion(headers: IncomingHttpHeaders, parameters: RequestParameters): ServedVersion {
  const numberIn = (type = ''): string | undefined => /;\s*fhirVersion\s*=\s*"?([^\s;"]+)/i.exec(type)?.[1];
  const quality = (type: string): number => Number(/;\s*q=([\d.]+)/.exec(type)?.[1] ?? 1);
  const [format, named] = [parameters.one('_format'), parameters.one('fhirVersion')];
  const accepted = (format ?? (headers.accept || '*/*'))
    .split(',')
    .filter(quality)
    .sort((a, b) => quality(b) - quality(a));
  const inJson = accepted.filter((type) => JSON_TYPE.test(type.replace(/;.*/, '').trim().toLowerCase()));
  if (inJson.length === 0)
    throw new FhirError(406, 'not-supported', 'This server answers in application/fhir+json only.');
  for (const type of inJson) {
    const number =
      named ??
      numberIn(type) ??
      numberIn(format ? headers.accept : '') ??
      numberIn(headers['content-type']) ??
      VERSION_NUMBERS.R4;
    const version = (['R4', 'R5'] as const).find((each) =>
      `${number}.`.startsWith(`${VERSION_NUMBERS[each]}.`),
    );
    if (version) return version;
  }
  throw new FhirError(406, 'not-supported', 'This server answers with fhirVersion=4.0 or fhirVersion=5.0.');
}
