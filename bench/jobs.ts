import { deepStrictEqual as same, ok } from 'node:assert';
import { BDP, chance, parentOf, positionOf, range, sourceOf, townOf } from './data';
import type { Floor } from './floor';
import type { Side } from './measure';
import type { Peer } from './peer';
import type { Product } from './product';

export interface Job {
  name: string;
  /** Relative to the benchmark's number of rounds: slow jobs get fewer. */
  share: number;
  sides: { product: Side; floor?: Side | undefined; peer?: Side | undefined };
}

export interface Setting {
  product: Product;
  /** A second server, which writes no audit records. */
  unaudited: Product;
  floor: Floor;
  peer: Peer | undefined;
  /** The places and groups of donors that every side holds. */
  places: number;
  groups: number;
}

type Nodes<Node> = { nodes: Node[] };
type Named = { id: string; name: string };

const key = (n: number): string => `registry/Location/p${n}`;
const number = (id: string): number => Number(id.replace(/.*\/p/, ''));
const pick = (n: number, from: number, until: number): number =>
  from + Math.floor(chance(n, 9) * (until - from));

function below(n: number, levels: number, size: number): number[] {
  const children = levels === 0 ? [] : [...range(10 * n + 1, Math.min(10 * n + 11, size))];
  return [...children, ...children.flatMap((child) => below(child, levels - 1, size))];
}

function descendants({ product, floor, peer, places }: Setting): Job {
  // The places whose subtree is three full levels, or the root of a smaller tree.
  const roots = [...range(0, Math.min(places, 2000))].filter(
    (n) => below(n, 3, places).length === 1110 && 10_000 * n + 1111 >= places,
  );
  const rootOf = (n: number): number => roots[pick(n, 0, roots.length)] ?? 0;
  const check = (n: number, found: number[], most: number) => (): void => {
    const all = new Set(below(rootOf(n), 9, places));
    ok(
      found.length === Math.min(all.size, most) && found.every((each) => all.has(each)),
      `descendants of ${rootOf(n)}: ${found.length}`,
    );
  };
  return {
    name: '1,000 descendants, id and name',
    share: 0.2,
    sides: {
      async product(n) {
        const query =
          'query ($id: ID!) { location(id: $id) { descendants(first: 1000) { nodes { id name } } } }';
        const { location } = await product.ask<{ location: { descendants: Nodes<Named> } }>(query, {
          id: key(rootOf(n)),
        });
        return () =>
          check(
            n,
            location.descendants.nodes.map(({ id }) => number(id)),
            1000,
          )();
      },
      async floor(n) {
        const text =
          'MATCH (:Keyed {key: $key})<-[:PART_OF*]-(l) WITH l LIMIT 1000 RETURN collect([l.key, l.name]) AS rows';
        const [row] = await floor.run<{ rows: [string, string][] }>(text, { key: key(rootOf(n)) });
        return () => check(n, row?.rows.map(([id]) => number(id)) ?? [], 1000)();
      },
      peer:
        peer &&
        (async (n) => {
          const found = await peer.search(`Location?_id=p${rootOf(n)}&_revinclude:iterate=Location:partof`);
          return () =>
            check(
              n,
              found.slice(1).map(({ id }) => number(`/${id}`)),
              Infinity,
            )();
        }),
    },
  };
}

function ancestors({ product, floor, peer, places }: Setting): Job {
  const leaf = (n: number): number =>
    places > 11_111 ? pick(n, 11_111, Math.min(places, 111_111)) : places - 1;
  const line = (n: number): number[] => (n === 0 ? [] : [parentOf(n), ...line(parentOf(n))]);
  return {
    name: 'Five ancestors',
    share: 1,
    sides: {
      async product(n) {
        const { location } = await product.ask<{ location: { ancestors: Named[] } }>(
          'query ($id: ID!) { location(id: $id) { ancestors { id name } } }',
          { id: key(leaf(n)) },
        );
        return () =>
          same(
            location.ancestors.map(({ id }) => number(id)),
            line(leaf(n)),
          );
      },
      async floor(n) {
        const [row] = await floor.run<{ rows: [string, string][] }>(
          'MATCH (:Keyed {key: $key})-[:PART_OF*]->(l) RETURN collect([l.key, l.name]) AS rows',
          { key: key(leaf(n)) },
        );
        return () =>
          same(
            row?.rows.map(([id]) => number(id)),
            line(leaf(n)),
          );
      },
      peer:
        peer &&
        (async (n) => {
          const found = await peer.search(`Location?_id=p${leaf(n)}&_include:iterate=Location:partof`);
          return () =>
            same(new Set(found.slice(1).map(({ id }) => number(`/${id}`))), new Set(line(leaf(n))));
        }),
    },
  };
}

const LOOKBACK = `query ($donor: ID!) { lookback(from: {donor: $donor}) {
  complete units { nodes { id fate } } recipients { nodes { exposure person { pseudonym } } } gaps { nodes { code resourceId } } } }`;
// The units, through parents and donation numbers, with the status and the uses of each.
const FLOOR_LOOKBACK = `MATCH (:Keyed {key: $donor})<-[:COLLECTED_FROM]-()<-[:PARENT_PRODUCT*0..]-(made)
  WITH DISTINCT made
  MATCH (made)-[:BIOLOGICAL_SOURCE_EVENT]->(event) WITH DISTINCT event
  MATCH (event)<-[:BIOLOGICAL_SOURCE_EVENT]-(unit)
  RETURN collect([unit.key, unit.facts, [(unit)<-[:USED|PRODUCT]-(use)-[:SUBJECT]->(patient) | [use.facts, patient.key]]]) AS rows`;

export function lookbackJob({ product, floor, peer, groups }: Setting, across: boolean): Job {
  const donor = (n: number): number =>
    (2 * pick(n, 0, Math.floor(groups / 2)) + Number(across)) * 4 + (n % 4);
  const recipients = (n: number): string[] => [`r-c${donor(n)}`, `r-pool${Math.floor(donor(n) / 4)}`];
  type Trace = {
    gaps: Nodes<{ code: string }>;
    units: Nodes<{ fate: string }>;
    recipients: Nodes<{ exposure: string }>;
  };
  return {
    name: across ? 'Lookback, across two sources' : 'Lookback, with fates, recipients and gaps',
    share: 1,
    sides: {
      async product(n) {
        const { lookback: trace } = await product.ask<{ lookback: Trace }>(LOOKBACK, {
          donor: `centre/Patient/d${donor(n)}`,
        });
        return () =>
          same(
            [
              // Beside an import, a trace says that it is unfinished.
              trace.gaps.nodes.every(({ code }) => code === 'UNFINISHED_IMPORT'),
              trace.units.nodes.map(({ fate }) => fate).sort(),
              trace.recipients.nodes.map(({ exposure }) => exposure),
            ],
            [true, ['APPLIED', 'APPLIED', 'IN_STOCK', 'PROCESSED', 'PROCESSED'], ['CONFIRMED', 'CONFIRMED']],
          );
      },
      async floor(n) {
        const [row] = await floor.run<{ rows: [string, string, [string, string][]][] }>(FLOOR_LOOKBACK, {
          donor: `centre/Patient/d${donor(n)}`,
        });
        const source = sourceOf(Math.floor(donor(n) / 4));
        return () =>
          same(
            new Set(row?.rows.flatMap(([, , uses]) => uses.map(([, patient]) => patient))),
            new Set(recipients(n).map((id) => `${source}/Patient/${id}`)),
          );
      },
      // A FHIR search cannot join two records of one unit.
      peer:
        peer && !across
          ? async (n) => {
              const includes = [`${BDP}:parent`, 'Procedure:used', `${BDP}Dispense:product`]
                .map((each) => `&_revinclude:iterate=${each}`)
                .join('');
              const found = await peer.search(
                `${BDP}?source=Patient/d${donor(n)}${includes}&_include:iterate=Procedure:subject&_include:iterate=${BDP}Dispense:patient`,
              );
              return () =>
                same(
                  found
                    .filter(({ resourceType }) => resourceType === 'Patient')
                    .map(({ id }) => id)
                    .sort(),
                  recipients(n),
                );
            }
          : undefined,
    },
  };
}

function nameSearch({ product, floor, peer, places }: Setting): Job {
  const first = (n: number): number => 20 * pick(n, 0, Math.floor(places / 20));
  const check = (n: number, ids: string[]) => (): void =>
    same(new Set(ids.map(number)), new Set(range(first(n), first(n) + 20)));
  return {
    name: 'Name search, 20 found',
    share: 0.5,
    sides: {
      async product(n) {
        const { locations } = await product.ask<{ locations: Nodes<Named> }>(
          'query ($name: String) { locations(filter: {name: $name}) { nodes { id name } } }',
          { name: townOf(first(n)) },
        );
        return check(
          n,
          locations.nodes.map(({ id }) => id),
        );
      },
      async floor(n) {
        const text =
          "CALL db.index.fulltext.queryNodes('location_terms', $query) YIELD node RETURN collect([node.key, node.name]) AS rows";
        const [row] = await floor.run<{ rows: [string, string][] }>(text, {
          query: `n_${townOf(first(n))}*`,
        });
        return check(n, row?.rows.map(([id]) => id) ?? []);
      },
      peer:
        peer &&
        (async (n) =>
          check(
            n,
            (await peer.search(`Location?name=${townOf(first(n))}&_count=100`)).map(({ id }) => `/${id}`),
          )),
    },
  };
}

function nearest({ product, floor, places }: Setting): Job {
  const centres = [...range(0, 20)].map((n) => ({
    latitude: 44 + 4 * chance(n, 4),
    longitude: 6 * chance(n, 5),
  }));
  const centre = (n: number): (typeof centres)[number] =>
    centres[n % centres.length] ?? { latitude: 0, longitude: 0 };
  const positions = [...range(0, places)].map(positionOf);
  const truths = centres.map(({ latitude, longitude }) => {
    const radians = Math.PI / 180;
    const chord = (at: (typeof positions)[number]): number =>
      Math.sin(((at.latitude - latitude) * radians) / 2) ** 2 +
      Math.cos(latitude * radians) *
        Math.cos(at.latitude * radians) *
        Math.sin(((at.longitude - longitude) * radians) / 2) ** 2;
    const chords = Float64Array.from(positions, chord);
    const limit = chords.toSorted()[19] ?? Infinity;
    const ids = [...chords.keys()]
      .filter((n) => (chords[n] ?? 0) <= limit)
      .sort((a, b) => (chords[a] ?? 0) - (chords[b] ?? 0));
    return { ids, metres: 2 * 6_378_140 * Math.asin(Math.sqrt(limit)) };
  });
  const check = (n: number, ids: string[]) => (): void =>
    same(ids.map(number), truths[n % centres.length]?.ids);
  return {
    name: '20 nearest',
    share: 0.5,
    sides: {
      async product(n) {
        const query =
          'query ($near: NearInput) { locations(filter: {near: $near}, first: 20) { nodes { id name } } }';
        return check(
          n,
          (await product.ask<{ locations: Nodes<Named> }>(query, { near: centre(n) })).locations.nodes.map(
            ({ id }) => id,
          ),
        );
      },
      async floor(n) {
        // It is told a radius that is just wide enough, which the product has to find.
        const text = `MATCH (l:Location) WHERE point.distance(l.position, point($centre)) <= $metres
          WITH l ORDER BY point.distance(l.position, point($centre)) LIMIT 20 RETURN collect([l.key, l.name]) AS rows`;
        const [row] = await floor.run<{ rows: [string, string][] }>(text, {
          centre: centre(n),
          metres: 1.2 * (truths[n % centres.length]?.metres ?? 0),
        });
        return check(n, row?.rows.map(([id]) => id) ?? []);
      },
    },
  };
}

/** A question whose answer is the same 20 units, however large the graph is. */
function rare({ product }: Setting, name: string, selection: string): Job {
  const ids = new Set([...range(0, 20)].map((n) => `rare/${BDP}/rare${n}`));
  const side: Side = async () => {
    const answer = await product.ask(`{ ${selection} }`);
    return () => same(new Set(JSON.stringify(answer).match(/rare\/[^"]+/g)), ids);
  };
  return { name, share: 0.1, sides: { product: side } };
}

export function jobsFor(setting: Setting): Job[] {
  return [
    descendants(setting),
    ...accessJobsFor(setting),
    lookbackJob(setting, true),
    {
      ...lookbackJob({ ...setting, product: setting.unaudited }, false),
      name: 'Lookback, without its audit record',
    },
    nameSearch(setting),
    nearest(setting),
    rare(setting, 'Products by code, 20 found', 'products(filter: {code: "A0099"}) { nodes { id } }'),
    rare(setting, 'The ledger of those 20', 'fateLedger(filter: {code: "A0099"}) { open { nodes { id } } }'),
    rare(
      setting,
      'The stock of their shelf',
      'location(id: "rare/Location/shelf") { stock { units { nodes { id } } } }',
    ),
  ];
}

/** The two on which the cost of a token is shown. */
export function accessJobsFor(setting: Setting): Job[] {
  return [ancestors(setting), lookbackJob(setting, false)];
}
