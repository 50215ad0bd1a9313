// The units without a final fate, as a list to chase.
import { stringify } from 'csv-stringify/sync';
import type { CallContext } from '../access/call-context';
import { CSV_OPTIONS } from '../csv-options';
import { printedLabel } from '../labels/printed';
import type { TracedUnit } from '../trace/answer/trace';
import { readContacts } from '../trace/queries/read-parties';
import { readWhereabouts } from '../trace/queries/whereabouts';
import { inWords } from './cases/task-words';
import { seesPlaces } from './redact';

const COLUMNS = [
  'bag',
  'product',
  'fate',
  'collected',
  'expires',
  'place',
  'holder',
  'holder_contact',
  'label',
  'unit',
];

export async function ledgerAsCsv({ graph, caller }: CallContext, units: TracedUnit[]): Promise<string> {
  const keys = units.map(({ records }) => records[0].key);
  const holdings = seesPlaces(caller) ? await readWhereabouts(graph, undefined, keys) : [];
  const holders = await readContacts(
    graph,
    holdings.map(({ holder, place }) => ({ party: holder, place: place?.key })),
  );
  const rows = units.map(({ label, description, component, fate, collected, expiry }, at) => ({
    bag: label && printedLabel(label),
    product: description ?? inWords(component ?? ''),
    fate: inWords(fate),
    collected,
    expires: expiry,
    place: holdings[at]?.place?.name,
    holder: holders[at]?.name,
    holder_contact: holders[at]?.contact,
    label,
    unit: keys[at],
  }));
  return stringify(rows, { ...CSV_OPTIONS, columns: COLUMNS });
}
