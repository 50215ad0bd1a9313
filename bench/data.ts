// Invented FHIR data. Every resource is a function of its number, so any part can be made again, and any answer checked.

export type Resource = { resourceType: string; id: string } & Record<string, unknown>;

export const BDP = 'BiologicallyDerivedProduct';
const ISBT = 'https://www.isbt128.org/uri/';
const SYLLABLES = ['ba', 'de', 'fi', 'go', 'ku', 'la', 'me', 'ni', 'po', 'ru'];
const KINDS = ['Clinic', 'Hospital', 'Health Post', 'Store', 'Ward', 'Laboratory'];
export const HOSPITALS = ['north', 'south', 'east'];
/** About this many resources come with each group of four donors. */
export const RECORDS_PER_GROUP = 47.5;

/** A number from 0 to 1 that depends only on its arguments. */
export function chance(n: number, salt: number): number {
  let t = Math.imul(n + 1, 0x9e3779b1) ^ Math.imul(salt + 1, 0x85ebca6b);
  t = Math.imul(t ^ (t >>> 15), 0x2c1b3c6d);
  t = Math.imul(t ^ (t >>> 12), 0x297a2d39);
  return ((t ^ (t >>> 15)) >>> 0) / 2 ** 32;
}

export function* range(from: number, until: number): Generator<number> {
  for (let n = from; n < until; n++) yield n;
}

const ref = (type: string, id: string): { reference: string } => ({ reference: `${type}/${id}` });

export const parentOf = (n: number): number => Math.floor((n - 1) / 10);
/** Twenty places share each town's name, however many places there are. */
export const townOf = (n: number): string =>
  [...String(Math.floor(n / 20)).padStart(5, '0')].map((digit) => SYLLABLES[Number(digit)]).join('');
export const positionOf = (n: number): { latitude: number; longitude: number } => ({
  latitude: Math.round((42 + 8 * chance(n, 1)) * 1e6) / 1e6,
  longitude: Math.round((-2 + 10 * chance(n, 2)) * 1e6) / 1e6,
});

/** A country: every place has ten parts. */
export function place(n: number): Resource {
  return {
    resourceType: 'Location',
    id: `p${n}`,
    identifier: [{ system: 'https://example.org/facility', value: `F${n}` }],
    status: 'active',
    name: `${townOf(n)} ${KINDS[n % KINDS.length]} ${n % 20}`,
    position: positionOf(n),
    partOf: n > 0 ? ref('Location', `p${parentOf(n)}`) : undefined,
  };
}

export const fridges = (): Resource[] =>
  ['store', 'fridge'].map((id) => ({ resourceType: 'Location', id, name: id }));

/** Even groups are transfused in the blood centre's own source; odd ones in a hospital, which knows only the labels. */
export const sourceOf = (group: number): string =>
  group % 2 === 0 ? 'centre' : (HOSPITALS[group % HOSPITALS.length] ?? 'centre');

/**
 * Four donors. Each donation is split into red cells, plasma and a buffy coat; the four coats are
 * pooled. Red cells and the pool are moved, issued and transfused; the plasma stays in stock.
 * So a lookback from a donor finds 5 units and 2 recipients, and no gap.
 */
export function* donations(group: number): Generator<[source: string, Resource]> {
  const day = (later: number): string =>
    new Date(Date.UTC(2015, 0, 1 + Math.floor(chance(group, 3) * 3650) + later, 10)).toISOString();
  const number = (k: number): string =>
    `A${String(1000 + Math.floor(group / 1e5)).padStart(4, '0')}24${String((group % 1e5) * 5 + k).padStart(6, '0')}`;
  const product = (id: string, code: string, k: number, rest: object): Resource => ({
    resourceType: BDP,
    id,
    productCode: { coding: [{ system: `${ISBT}productdescriptioncode`, code }] },
    identifier: [{ system: `${ISBT}MPHOUniqueIdentifier`, value: `A9999${code}${number(k)}000000` }],
    biologicalSourceEvent: { system: `${ISBT}DonationIdentificationNumber`, value: number(k) },
    ...rest,
  });
  const patient = (id: string): Resource => ({
    resourceType: 'Patient',
    id,
    identifier: [{ system: 'https://example.org/person', value: id }],
    name: [{ text: `Invented ${id}` }],
  });
  const source = sourceOf(group);
  function* transfuse(id: string, code: string, k: number): Generator<[string, Resource]> {
    const [unit, recipient] = [ref(BDP, source === 'centre' ? id : `${id}-held`), ref('Patient', `r-${id}`)];
    if (source !== 'centre') yield [source, product(`${id}-held`, code, k, {})];
    yield [source, patient(`r-${id}`)];
    yield [source, move(id, unit, day(1))];
    yield [
      source,
      {
        resourceType: `${BDP}Dispense`,
        id: `i-${id}`,
        status: 'issued',
        product: unit,
        patient: recipient,
        whenHandedOver: day(2),
      },
    ];
    yield [
      source,
      {
        resourceType: 'Procedure',
        id: `x-${id}`,
        status: 'completed',
        subject: recipient,
        occurrenceDateTime: day(2),
        used: [{ reference: unit }],
      },
    ];
  }
  for (const k of range(0, 4)) {
    const n = group * 4 + k;
    const parent = [ref(BDP, `w${n}`)];
    yield ['centre', patient(`d${n}`)];
    yield [
      'centre',
      product(`w${n}`, 'A0001', k, {
        collection: { source: ref('Patient', `d${n}`), collectedDateTime: day(0) },
      }),
    ];
    yield ['centre', product(`c${n}`, 'A0002', k, { parent })];
    yield ['centre', product(`f${n}`, 'A0003', k, { parent, productStatus: { code: 'available' } })];
    yield ['centre', product(`b${n}`, 'A0004', k, { parent })];
    yield ['centre', move(`f${n}`, ref(BDP, `f${n}`), day(1))];
    yield* transfuse(`c${n}`, 'A0002', k);
  }
  yield [
    'centre',
    product(`pool${group}`, 'A0005', 4, {
      parent: [...range(0, 4)].map((k) => ref(BDP, `b${group * 4 + k}`)),
    }),
  ];
  yield* transfuse(`pool${group}`, 'A0005', 4);
}

function move(id: string, focus: object, completionTime: string): Resource {
  return {
    resourceType: 'Transport',
    id: `t-${id}`,
    status: 'completed',
    intent: 'order',
    focus,
    completionTime,
    currentLocation: ref('Location', 'store'),
    requestedLocation: ref('Location', 'fridge'),
  };
}

const unit = (id: string, ...parents: string[]): Resource => ({
  resourceType: BDP,
  id,
  productStatus: { code: 'available' },
  parent: parents.length > 0 ? parents.map((each) => ref(BDP, each)) : undefined,
});

/** A plasma pool with `width` units, of which half were given. */
export function* pool(width: number): Generator<Resource> {
  yield unit('plasma');
  for (const n of range(1, width)) {
    yield {
      ...unit(`vial${n}`, 'plasma'),
      identifier: [{ system: 'https://example.org/vial', value: `V${n}` }],
    };
    if (n % 2 === 1) continue;
    yield { resourceType: 'Patient', id: `r${n}` };
    yield {
      resourceType: 'Procedure',
      id: `x${n}`,
      status: 'completed',
      subject: ref('Patient', `r${n}`),
      used: [{ reference: ref(BDP, `vial${n}`) }],
    };
  }
}

/** Twenty units of a product that no other has, on a shelf of their own. */
export function* rareUnits(): Generator<Resource> {
  yield { resourceType: 'Location', id: 'shelf' };
  for (const n of range(0, 20)) {
    yield {
      ...unit(`rare${n}`),
      productCode: { coding: [{ system: `${ISBT}productdescriptioncode`, code: 'A0099' }] },
    };
    yield {
      ...move(`rare${n}`, ref(BDP, `rare${n}`), '2024-01-01T10:00:00Z'),
      requestedLocation: ref('Location', 'shelf'),
    };
  }
}

/** A parent with `width` children, a chain 1,000 deep, and 200 stacked diamonds. */
export function* extremes(width: number): Generator<Resource> {
  yield { resourceType: 'Location', id: 'wide' };
  for (const n of range(0, width))
    yield { resourceType: 'Location', id: `wide${n}`, name: `Box ${n}`, partOf: ref('Location', 'wide') };
  for (const n of range(0, 1001))
    yield {
      resourceType: 'Location',
      id: `deep${n}`,
      partOf: n > 0 ? ref('Location', `deep${n - 1}`) : undefined,
    };
  yield unit('join0');
  for (const n of range(0, 200))
    yield* [
      unit(`left${n}`, `join${n}`),
      unit(`right${n}`, `join${n}`),
      unit(`join${n + 1}`, `left${n}`, `right${n}`),
    ];
}
