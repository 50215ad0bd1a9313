import { fridges, type Resource } from './data';
import type { Floor } from './floor';
import {
  type Files,
  halvesOf,
  type Imported,
  importFiles,
  placeFiles,
  placesIn,
  rate,
  recordFiles,
  recordsIn,
} from './imports';
import { figure, printTable, ratio, seconds } from './measure';
import type { Peer } from './peer';
import type { Product, Route } from './product';

export interface Sides {
  product: Product;
  floor: Floor;
  peer: Peer | undefined;
  folder: string;
}

/** How much of the invented country there is. */
export interface Size {
  places: number;
  groups: number;
}

export interface Compared {
  ours: Imported;
  peerRate: number | undefined;
}

/** Far past the groups that any question asks about. */
const WARM_UP_GROUP = 10_000_000;

/** A cold JVM is several times slower, so each side first takes data of both kinds under other names. */
export async function warmUpImports({ product, floor, peer, folder }: Sides, size: Size): Promise<void> {
  const groups = [WARM_UP_GROUP, WARM_UP_GROUP + size.groups] as const;
  const places = await placeFiles(folder, 0, size.places, 'warm-up');
  const records = await recordFiles(folder, ...groups);
  const renamed = (place: Resource): Resource =>
    JSON.parse(
      JSON.stringify(place)
        .replace(/(?<="id":"|Location\/)p/g, 'warm')
        .replace(/"name":"/, '"name":"Warm'),
    ) as Resource;
  await floor.prepare();
  await peer?.prepare();
  await peer?.import([...[...placesIn(0, size.places)].map(renamed), ...fridges(), ...recordsIn(...groups)]);
  await floor.import([...places, ...records]);
  await importFiles(product, [...places, ...records], 'created', 'http');
  // These places have the names and positions that the questions look for.
  await floor.run("MATCH (n:Location {source: 'warm-up'}) CALL (n) { DETACH DELETE n } IN TRANSACTIONS");
  await floor.run('MATCH (n:Keyed) WHERE NOT (n)--() CALL (n) { DELETE n } IN TRANSACTIONS');
}

/** Takes every side from one size to the next. With `before`, the peer is not loaded again, and its earlier rates stand. */
export async function compareImports(
  { product, floor, peer, folder }: Sides,
  route: Route,
  [from, to]: [Size, Size],
  before?: Compared[],
): Promise<Compared[]> {
  const kinds: [string, Files, Iterable<Resource>][] = [
    ['Places', await placeFiles(folder, from.places, to.places), placesIn(from.places, to.places)],
    ['Donations', await recordFiles(folder, from.groups, to.groups), recordsIn(from.groups, to.groups)],
  ];
  const [rows, results] = [[] as string[][], [] as Compared[]];
  for (const [index, [name, files, resources]] of kinds.entries()) {
    // Half of the floor runs before and half after, so that drift in the machine hits both sides alike.
    const [early, late] = [halvesOf(files, 0), halvesOf(files, 1)];
    let bare = await seconds(() => floor.import(early));
    const ours = await importFiles(product, files, 'created', route);
    bare += await seconds(() => floor.import(late));
    const again = await importFiles(product, files, 'unchanged', route);
    const peerRate = before
      ? before[index]?.peerRate
      : peer && ours.resources / (await seconds(() => peer.import([...resources])));
    results.push({ ours, peerRate });
    rows.push([
      name,
      figure(ours.resources),
      figure(rate(ours), '/s'),
      figure(ours.resources / bare, '/s'),
      ratio(ours.seconds, bare),
      figure(peerRate, '/s'),
      ratio(rate(ours), peerRate),
      ratio(again.seconds, ours.seconds),
    ]);
  }
  printTable(
    route === 'http' ? 'Import of as much again, by POST /import' : 'Import, by one command for each source',
    [
      'Data',
      'Resources',
      'fhirtrace',
      'Floor',
      'Time over floor',
      'Peer',
      'Faster than peer',
      'Same files again',
    ],
    rows,
  );
  return results;
}
