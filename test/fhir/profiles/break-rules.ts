// Makes a valid resource for each element of a StructureDefinition, and from it one resource for each way of breaking
// one of that element's rules. It knows FHIR's data types, and nothing of the validator.
const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const list = (value) => [value ?? []].flat();
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const narrative = (inner) => ({
  status: 'generated',
  div: `<div xmlns="http://www.w3.org/1999/xhtml">${inner}</div>`,
});
const CODING = { system: 'urn:codes', code: 'a' };
const AMOUNT = { value: 1, unit: 'mL' };
const INSTANT = '2024-03-09T14:30:00Z';

const VALID = {
  boolean: true,
  integer: 1,
  positiveInt: 1,
  unsignedInt: 1,
  decimal: 1.5,
  integer64: '1',
  string: 'a',
  markdown: 'a',
  code: 'a',
  id: 'a',
  uri: 'urn:a',
  url: 'urn:a',
  canonical: 'urn:a',
  base64Binary: 'YQ==',
  oid: 'urn:oid:1.2',
  uuid: 'urn:uuid:00000000-0000-4000-8000-000000000000',
  date: '2024-03-09',
  dateTime: INSTANT,
  instant: INSTANT,
  time: '08:30:00',
  xhtml: narrative('a').div,
  Address: { city: 'a' },
  Annotation: { text: 'a' },
  Attachment: { title: 'a' },
  Availability: { availableTime: [{ allDay: true }] },
  CodeableConcept: { text: 'a' },
  CodeableReference: { concept: { text: 'a' } },
  Coding: CODING,
  ContactPoint: { system: 'phone', value: '1' },
  ExtendedContactDetail: { address: { city: 'a' } },
  Extension: { url: 'urn:a', valueString: 'a' },
  HumanName: { text: 'a' },
  Identifier: { system: 'urn:a', value: '1' },
  Meta: { tag: [CODING] },
  Narrative: narrative('a'),
  Period: { start: '2024' },
  Quantity: AMOUNT,
  Range: { low: AMOUNT },
  Ratio: { numerator: AMOUNT, denominator: AMOUNT },
  Reference: { display: 'a' },
  VirtualServiceDetail: { sessionKey: 'a' },
  BackboneElement: { extension: [{ url: 'urn:a', valueString: 'a' }] },
};

/** Values that break a rule of their type, by the rule. */
const BROKEN = {
  integer: { format: 1.5 },
  positiveInt: { format: 0 },
  unsignedInt: { format: -1 },
  string: { blank: ' ' },
  code: { format: ' a' },
  id: { format: 'a b' },
  uri: { format: 'a b' },
  url: { format: 'a b' },
  canonical: { format: 'a b' },
  date: { format: '9.3.2024' },
  dateTime: { format: '2024-13' },
  instant: { format: '2024' },
  time: { format: '8h' },
  Address: { use: { use: 'x' }, type: { type: 'x' } },
  Annotation: { text: { authorString: 'a' } },
  Attachment: { 'att-1': { data: 'YQ==' }, contentType: { contentType: 'pdf' } },
  Availability: { 'av-1': { availableTime: [{ allDay: true, availableEndTime: '08:00:00' }] } },
  ContactPoint: { 'cpt-2': { value: '1' }, system: { system: 'x' }, use: { use: 'x' } },
  Extension: {
    url: { valueString: 'a' },
    'ext-1': { url: 'urn:a' },
    'ext-1 twice': { ...VALID.Extension, extension: [VALID.Extension] },
  },
  HumanName: { use: { use: 'x' } },
  Identifier: { use: { ...VALID.Identifier, use: 'x' } },
  Narrative: {
    status: { div: VALID.xhtml },
    div: { status: 'generated' },
    'txt-1': narrative('a<script/>'),
    'txt-2': narrative(' '),
  },
  Period: { 'per-1': { start: '2024', end: '2022' } },
  Quantity: { 'qty-3': { value: 1, code: 'mL' } },
  Range: { 'rng-2': { low: { value: 2 }, high: { value: 1 } } },
  Ratio: { 'rat-1': { numerator: AMOUNT } },
  Reference: { 'ref-1': { reference: '#absent' } },
};

const containing =
  (inner, isReferredTo = true) =>
  (resource) => ({
    ...resource,
    contained: [{ resourceType: 'Organization', id: 'c', name: 'a', ...inner }],
    ...(isReferredTo && { extension: [{ url: 'urn:a', valueReference: { reference: '#c' } }] }),
  });

/** How to break each invariant, given a valid value. Those that BROKEN covers, and advice, are null. */
const INVARIANTS = {
  'ele-1': null,
  'ext-1': null,
  'cpt-2': null,
  'dom-6': null,
  'dom-1': containing({ text: VALID.Narrative }),
  'dom-2': containing({
    contained: [{ resourceType: 'Organization', name: 'a', partOf: { reference: '#' } }],
  }),
  'dom-3': containing({}, false),
  'dom-4': containing({ meta: { versionId: '1' } }),
  'dom-5': containing({ meta: { security: [CODING] } }),
};

/** A code from each required value set, by the end of its element's path. */
const CODES = [
  [/language$/, 'en'],
  [/Location\.status$/, 'active'],
  [/mode$/, 'instance'],
  [/daysOfWeek$/, 'mon'],
  [/intent$/, 'order'],
  [/priority$/, 'routine'],
  [/productCategory$/, 'organ'],
  [/Product\.status$/, 'available'],
  [/Dispense\.status$/, 'issued'],
  [/status$/, 'completed'],
  [/scale$/, 'celsius'],
  [/gender$/, 'other'],
  [/link\.type$/, 'refer'],
  [/Definition\.type$/, 'dna'],
  [/(identifier|Event)\.use$/, 'usual'],
  [/use$/, 'work'],
  [/telecom\.system$/, 'phone'],
  [/address\.type$/, 'both'],
];

/** What the definitions allow here includes values of which fhirtrace warns. */
const USUAL = {
  'BiologicallyDerivedProduct.productStatus': { ...CODING, code: 'available' },
  'MolecularDefinition.location': { featureLocation: [{ geneId: [{ text: 'a' }] }] },
};

export interface Broken {
  rule: string;
  /** Where the fault is, without indexes. */
  path: string;
  valid: any;
  broken: any;
}

export function breakEachRule(elements: any[]): Broken[] {
  const [root] = elements;
  const isSlice = ({ id = '', sliceName }) => sliceName || id.includes(':');
  const childrenOf = ({ path }) =>
    elements.filter((each) => !isSlice(each) && each.path.replace(/\.[^.]+$/, '') === path && each !== root);
  const nameOf = ({ path }, type) => path.split('.').at(-1).replace('[x]', capital(type));
  const typesOf = (element) => {
    const codes = list(element.type).map(({ code }) =>
      code?.includes('System.') || element.path.endsWith('.id') ? 'string' : code,
    );
    return [...new Set(codes.length > 0 ? codes : ['BackboneElement'])].filter(
      (code: any) => code in VALID,
    ) as string[];
  };
  const repeats = (element) => !['0', '1'].includes(element.base?.max ?? element.max);
  const stated = (element, kind) => Object.entries(element).find(([name]) => name.startsWith(kind))?.[1];
  const put = (parent, element, type, ...values) => {
    const others = Object.entries(parent).filter(
      ([name]) => !typesOf(element).some((each) => name === nameOf(element, each)),
    );
    const own =
      values.length === 0
        ? []
        : [[nameOf(element, type), repeats(element) || values.length > 1 ? values : values[0]]];
    return Object.fromEntries([...others, ...own]);
  };

  function valid(element, type) {
    const slice = elements.find((each) => isSlice(each) && each.path === element.path && each.min > 0);
    const given = stated(slice ?? element, 'fixed') ?? stated(slice ?? element, 'pattern');
    if (given) return given;
    if (element.path in USUAL) return USUAL[element.path];
    if (type === 'code' && element.binding?.strength === 'required')
      return CODES.find(([end]: any) => end.test(element.path))?.[1] ?? 'a';
    return childrenOf(element)
      .filter((child) => child.min > 0)
      .reduce(
        (value, child) => put(value, child, typesOf(child)[0], valid(child, typesOf(child)[0])),
        element === root ? { resourceType: root.path } : VALID[type],
      );
  }

  function invariantsOf(element, value): [string, any][] {
    return list(element.constraint).flatMap(({ key }): any => {
      if (!(key in INVARIANTS)) throw new Error(`Teach this file how to break ${key}.`);
      return INVARIANTS[key] ? [[key, INVARIANTS[key](value)]] : [];
    });
  }

  /** Each fault as its name, and the values that the element then has. */
  function faultsOf(element, type, value): [string, any[]][] {
    const max = Number(element.max);
    const targets = list(element.type).flatMap((each) => list(each.targetProfile));
    const wrongTarget = { reference: 'Basic/1' };
    const faults: Record<string, any> = {
      'another type': typeof value === 'object' ? 'a' : { id: 'a' },
      ...(typeof value === 'object' && { 'ele-1': {} }),
      ...Object.fromEntries(
        Object.entries(BROKEN[type] ?? {}).map(([rule, broken]) => [`${type} ${rule}`, broken]),
      ),
      ...(element.binding?.strength === 'required' && {
        binding: type === 'code' ? 'no_such' : { coding: [{ ...CODING, code: 'no_such' }] },
      }),
      ...(targets.length > 0 &&
        !targets.includes(`${CORE}Resource`) &&
        type.endsWith('Reference') && {
          target: type === 'Reference' ? { ...value, ...wrongTarget } : { reference: wrongTarget },
        }),
      ...((stated(element, 'fixed') ?? stated(element, 'pattern')) && { fixed: VALID[type] }),
      ...Object.fromEntries(invariantsOf(element, value)),
    };
    return [
      ...Object.entries(faults).map(([rule, broken]): any => [rule, [broken]]),
      ...(element.min > 0 ? [['min', []]] : []),
      ...(max > 0 ? [['max', Array(max + 1).fill(value)]] : []),
    ];
  }

  /** `whole` puts a value of `parent` into a resource. */
  function below(parent, parentValue, path, whole): Broken[] {
    return childrenOf(parent).flatMap((element) =>
      typesOf(element).flatMap((type, index, types) => {
        const name = nameOf(element, type);
        const value = list(parentValue[name])[0] ?? valid(element, type);
        const having = (...values) => whole(put(parentValue, element, type, ...values));
        const broke = (rule, broken, valid = having(value)) => ({
          rule: `${element.path} as ${type}: ${rule}`,
          path: `${path}.${name}`,
          valid,
          broken,
        });
        if (element.max === '0') return [broke('forbidden', having(value), whole(parentValue))];
        const twoForms = () =>
          whole({ ...put(parentValue, element, type, value), [nameOf(element, types[0])]: VALID[types[0]] });
        return [
          ...faultsOf(element, type, value).map(([rule, values]) => broke(rule, having(...values))),
          ...(index > 0 ? [broke('two forms', twoForms())] : []),
          ...(typeof value === 'object' ? below(element, value, `${path}.${name}`, having) : []),
        ];
      }),
    );
  }

  const resource = valid(root, root.path);
  return [
    ...invariantsOf(root, resource).map(([key, broken]) => ({
      rule: `${root.path}: ${key}`,
      path: root.path,
      valid: resource,
      broken,
    })),
    ...below(root, resource, root.path, (value) => value),
  ];
}
