import { strictEqual } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { donations, fridges, HOSPITALS, place, range, type Resource } from './data';
import { type Product, type Route, writeNdjson } from './product';

/** Files to import, each with its source. */
export type Files = [file: string, source: string][];

export interface Imported {
  resources: number;
  seconds: number;
  peakMb: number;
}

export const rate = ({ resources, seconds }: Imported): number => resources / seconds;

export function* placesIn(from: number, until: number): Generator<Resource> {
  for (const n of range(from, until)) yield place(n);
}

export function* recordsIn(from: number, until: number, source?: string): Generator<Resource> {
  if (from === 0) yield* fridges();
  for (const group of range(from, until))
    for (const [own, resource] of donations(group)) if ((source ?? own) === own) yield resource;
}

export async function placeFiles(
  folder: string,
  from: number,
  until: number,
  source = 'registry',
): Promise<Files> {
  return [[await writeNdjson(join(folder, `places-${from}-${until}.ndjson`), placesIn(from, until)), source]];
}

export async function recordFiles(folder: string, from: number, until: number): Promise<Files> {
  const files: Files = [];
  // A few groups do not reach every hospital, and an empty file is refused.
  const senders = ['centre', ...HOSPITALS].filter((source) => !recordsIn(from, until, source).next().done);
  for (const source of senders)
    files.push([
      await writeNdjson(join(folder, `${source}-${from}-${until}.ndjson`), recordsIn(from, until, source)),
      source,
    ]);
  return files;
}

/** One command or request for each file; a command's start is included. Every resource must have the expected outcome. */
export async function importFiles(
  product: Product,
  files: Files,
  outcome: 'created' | 'unchanged',
  route: Route = 'command',
): Promise<Imported> {
  const total = { resources: 0, seconds: 0, peakMb: 0 };
  for (const [file, source] of files) {
    const run = await (route === 'http' ? product.post(file, source) : product.import(file, source));
    // A long table may pass a place or a bag on a second time.
    const repeats = file.endsWith('.csv') ? run.unchanged : 0;
    strictEqual(run[outcome] + repeats, run.created + run.unchanged, `${file} was not all ${outcome}`);
    Object.assign(total, {
      resources: total.resources + run[outcome],
      seconds: total.seconds + run.seconds,
      peakMb: Math.max(total.peakMb, run.peakMb),
    });
  }
  return total;
}

/** The first or the second half of each file's lines, as files of their own. */
export function halvesOf(files: Files, half: 0 | 1): Files {
  return files.map(([file, source]) => {
    const text = readFileSync(file, 'utf8');
    const middle = text.indexOf('\n', text.length / 2) + 1;
    writeFileSync(`${file}.${half}`, half === 0 ? text.slice(0, middle) : text.slice(middle));
    return [`${file}.${half}`, source];
  });
}
