// Finds the records of the lot or serial number that a caller's text names.
import { sortedBy, unique } from '../../collections';
import { UserError } from '../../errors';
import type { Reader } from '../../graph/connection/connection';
import { parseLot, plainLot, spellingsOf, UNKNOWN_LOT } from '../../labels/lot';
import { LOT_PARTS, lotKey } from '../../model/mapping/lots';
import type { Edge } from '../records/node';
import { isOwnRecord, ownFrom } from '../rules/custody/own-records';
import { materialOfRecord, recordsOfLot } from '../rules/lineage/supplies';
import type { Lot } from '../walks/outset-of-lot';
import { type Finder, identifierLookUp, ifFound, notFound } from './find-helpers';
import { labelFinder } from './find-material';
import { NO_DOUBTS } from './read-supply-doubts';

/** A shorter number is part of others by chance. */
const SHORTEST_PART = 4;

/** `isOwnOnly` finds only a lot that a bound caller's records or units have. */
export async function lotFinder(
  reader: Reader,
  text: string,
  isOwnOnly: boolean,
  lookUp = identifierLookUp(reader),
  doubts = NO_DOUBTS,
): Promise<Finder<Lot>> {
  const { number, maker } = parseLot(text);
  const spellings = spellingsOf(number);
  const written = await lookUp(spellings.map((value) => ({ system: undefined, value })));
  // A table gives the pieces of a lot its number as their own. A lot may look like a label with a wrong check character.
  const finders = await Promise.all(
    spellings.map((each) => labelFinder(reader, each, lookUp).catch(unlessBadInput)),
  );
  const isMaker = (name = ''): boolean =>
    plainLot(name).includes(plainLot(maker ?? '')) || plainLot(maker ?? '').includes(plainLot(name));
  // A catalogue number or a serial number may have been run together with the lot.
  const plain = plainLot(number);
  const longer = doubts.lots
    .filter((other) => plain.length >= SHORTEST_PART && other.plain !== plain && other.plain.includes(plain))
    .map(({ key }) => key);
  return (joined) => {
    const { subgraph } = joined;
    const edgesTo = (key: string): Edge[] =>
      subgraph.node(key, 'row').in.filter(({ type }) => type === 'LOT');
    const owners = plain ? edgesTo(lotKey(number)).filter(({ element }) => isMaker(element)) : [];
    const records = recordsOfLot(
      joined,
      owners,
      written.map((key) => subgraph.node(key, 'row')),
    );
    const found = unique(finders.flatMap((find) => ifFound(() => find?.(joined) ?? [])));
    const named = isOwnOnly ? ownFrom(joined, found) : found;
    const isKnown = isOwnOnly
      ? records.some(
          (record) =>
            isOwnRecord(joined, record) || ownFrom(joined, materialOfRecord(joined, record)).length > 0,
        )
      : records.length + owners.length > 0;
    if (!isKnown && named.length === 0)
      throw notFound(
        `No product or supply${isOwnOnly ? ' of your units' : ''} has the lot or serial number "${number}".`,
      );
    const makers = new Map(owners.flatMap(({ element }) => (element ? [[plainLot(element), element]] : [])));
    // A machine that was left blank is no reason to doubt a lot of bags, nor the other way round.
    const sorts = owners.length > 0 ? owners.map(isSerial) : records.length > 0 ? [true, false] : [];
    const blanks = edgesTo(lotKey(UNKNOWN_LOT)).filter((blank) => sorts.includes(isSerial(blank)));
    const unknown = [
      ...recordsOfLot(joined, [...blanks, ...longer.flatMap(edgesTo)], []),
      ...doubts.records.map((key) => subgraph.node(key, 'row')),
    ];

    return {
      records: sortedBy(records, ({ key }) => key),
      named,
      ofPatients: owners.flatMap(({ part, node }) =>
        part === LOT_PARTS.ofPatient && node.state === 'unheld' ? node : [],
      ),
      // "Acme" and "Acme Ltd" are one maker.
      makers: [...makers]
        .flatMap(([own, name]) =>
          maker || [...makers.keys()].some((other) => other !== own && other.includes(own)) ? [] : name,
        )
        .sort(),
      unknown: sorts.length > 0 ? sortedBy(unique(unknown), ({ key }) => key) : [],
      silent: unique(sorts).flatMap((sort) => (sort ? doubts.withoutSerial : doubts.withoutLot)),
    };
  };
}

function isSerial({ part }: Edge): boolean {
  return part === LOT_PARTS.serial;
}

function unlessBadInput(error: unknown): undefined {
  if (!(error instanceof UserError && error.code === 'BAD_INPUT')) throw error;
  return undefined;
}
