// Searches text that could not be imported, whether it is broken JSON, XML or no FHIR at all.
import { PRODUCT_TYPES } from '../../fhir/content/product';
import { canonical } from '../../fhir/tokens';
import { identifierKey, resourceKey } from '../../model/keys';
import { type Conventions, declaredNumbers, keysOfNumber, numbersInText } from '../../model/numbering';

/** What some text names. Keys are those of the source that sent it. */
export class Findings {
  /** Numbers, and the keys of products. */
  readonly units = new Set<string>();
  readonly patients = new Set<string>();
  /** Identifiers, URNs and other references. They count only if the graph shows what they stand for. */
  readonly candidates = new Set<string>();
  /** `Type/id` of each resource that stands in it. */
  readonly resources = new Set<string>();
  readonly types = new Set<string>();

  add(other: Findings): void {
    for (const name of ['units', 'patients', 'candidates', 'resources', 'types'] as const)
      for (const each of other[name]) this[name].add(each);
  }
}

const ID = '[\\w.-]{1,255}';
const CANDIDATE_TYPES = [...PRODUCT_TYPES, 'Patient', 'Location'];
/** A reference that the text's end cuts short would name something else, so one more character must follow. */
const REFERENCE = new RegExp(
  `(?<!StructureDefinition/)\\b(${CANDIDATE_TYPES.join('|')})\\\\?/(${ID})(?=[^\\w.-])`,
  'g',
);
const URN = new RegExp(`urn:uuid:(${ID})`, 'g');
const TYPE = /"resourceType"\s*:\s*"(\w{1,64})"/g;
const JSON_ID = new RegExp(`"id"\\s*:\\s*"(${ID})"`);
const TYPE_WITH_ID = new RegExp(
  `"resourceType"\\s*:\\s*"(\\w{1,64})"\\s*,\\s*"id"\\s*:\\s*"(${ID})"|<([A-Z]\\w{1,63})(?:\\s[^<>]{0,200})?>\\s*<id value="(${ID})"`,
  'g',
);
const TEXT = '[^"]{1,1000}';
const IDENTIFIERS = [
  `"(?:system|url)"\\s*:\\s*"(?<system>${TEXT})"\\s*,\\s*"value(?:String)?"\\s*:\\s*"(?<value>${TEXT})"`,
  `"value"\\s*:\\s*"(?<value>${TEXT})"\\s*,\\s*"system"\\s*:\\s*"(?<system>${TEXT})"`,
  `<system value="(?<system>${TEXT})"\\s*/>\\s*<value value="(?<value>${TEXT})"`,
  `identifier=(?<system>[^"|&\\s]{1,1000})\\|(?<value>[^"&]{1,1000})`,
].map((form) => new RegExp(form, 'g'));
const BASE64 = /(?:"(?:data|carrierAIDC)"\s*:\s*|<(?:data|carrierAIDC) value=)"([\w+/=]{16,})/g;

export function searchText(text: string, source: string, conventions: Conventions): Findings {
  const found = new Findings();
  const decoded = [...text.matchAll(BASE64)].map(([, base64 = '']) =>
    Buffer.from(base64, 'base64').toString(),
  );
  for (const each of [text, ...decoded])
    for (const key of numbersInText(each, conventions.patterns).flatMap(keysOfNumber)) found.units.add(key);
  for (const { groups } of IDENTIFIERS.flatMap((form) => [...text.matchAll(form)])) {
    const identifier = { system: groups?.system?.replaceAll('\\/', '/'), value: groups?.value };
    const declared = declaredNumbers(identifier, conventions).flatMap(keysOfNumber);
    for (const key of declared) found.units.add(key);
    if (declared.length === 0) found.candidates.add(identifierKey(canonical(identifier), source));
  }
  for (const [, type = '', id = ''] of text.matchAll(REFERENCE))
    noteResource(found, source, type, id.replace(/\.$/, ''));
  for (const [, id = ''] of text.matchAll(URN))
    for (const type of CANDIDATE_TYPES) found.candidates.add(resourceKey(source, type, id));

  const types = [...text.matchAll(TYPE)].map(([, type = '']) => type);
  const stated = [...text.matchAll(TYPE_WITH_ID)].map((match) => [
    match[1] ?? match[3],
    match[2] ?? match[4],
  ]);
  // Where the members come in another order, an id can be told to its type only if there is one resource.
  const alone = types.length === 1 && stated.length === 0 ? [[types[0], JSON_ID.exec(text)?.[1]]] : [];
  for (const type of types) if (type !== 'Bundle') found.types.add(type);
  for (const [type, id] of [...stated, ...alone])
    if (type && id && type !== 'Bundle') noteOwn(found, source, type, id);
  return found;
}

/** A resource that stands in the text. */
export function noteOwn(found: Findings, source: string, type: string, id: string): void {
  found.resources.add(`${type}/${id}`);
  found.types.add(type);
  if (PRODUCT_TYPES.includes(type)) noteResource(found, source, type, id);
}

function noteResource(found: Findings, source: string, type: string, id: string): void {
  const into =
    type === 'BiologicallyDerivedProduct'
      ? found.units
      : type === 'Patient'
        ? found.patients
        : found.candidates;
  into.add(resourceKey(source, type, id));
}
