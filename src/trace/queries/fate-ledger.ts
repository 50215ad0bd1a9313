// The fate ledger: totals of what became of all units, and the list of those that are not accounted for.
import type { CallContext } from '../../access/call-context';
import { UserError } from '../../errors';
import { inOrder } from '../../graph/paging';
import { overLimit } from '../../settings';
import { cachedSurvey } from '../../threads/movable';
import { DAY_MS, mayOverlap, type Period, spanOf } from '../../time/time';
import { fateTotals, type FateTotals } from '../answer/fate-totals';
import { unitSortKey } from '../answer/sort-keys';
import type { TracedUnit } from '../answer/trace';
import { collectionTimes } from '../rules/lineage/collection';
import { isOwnMaterial } from '../rules/custody/own-records';
import { isOpen } from '../rules/uses/decide-fate';
import { TracedNodes } from '../walks/draft/traced-nodes';
import { runRules } from './run-rules-outside-trace';
import { type ProductFilter, ProductSearch } from './search-products';

export interface LedgerQuestion {
  afterDays: number;
  filter: ProductFilter;
  collected: Period | undefined;
  /** The moment from which the days are counted back. */
  now: number;
  /** The sources of a bound caller. Only their units count. */
  within?: readonly string[] | undefined;
}

export interface Ledger {
  totals: FateTotals;
  /** Those that are not applied, discarded or processed. */
  open: TracedUnit[];
}

const RECORDS_AT_ONCE = 5000;

export const cachedLedger = cachedSurvey(
  'ledger',
  { rowsIn: ({ open }: Ledger) => open.length, bytesPerRow: 1200 },
  readLedger,
);

/**
 * The fates of all units collected at least `afterDays` ago. A unit with no date is counted: it cannot be shown to
 * be young.
 */
async function readLedger({ graph, pseudonyms }: CallContext, question: LedgerQuestion): Promise<Ledger> {
  const { afterDays, filter, collected, now, within } = question;
  if (afterDays < 0) throw new UserError('BAD_INPUT', '"afterDays" cannot be negative.');
  const search = await ProductSearch.prepare(graph, graph, filter);
  const ledger: Ledger = { totals: fateTotals([]), open: [] };
  const counted = new Set<string>();
  for (
    let rows = await search.rows('', RECORDS_AT_ONCE), seen = 0;
    rows.length > 0;
    rows = await search.rows(rows.at(-1)?.key ?? '', RECORDS_AT_ONCE)
  ) {
    if ((seen += rows.length) > graph.settings.FHIRTRACE_MAX_TRACE_RECORDS) {
      throw overLimit('The number of products in this ledger', graph.settings, 'FHIRTRACE_MAX_TRACE_RECORDS');
    }
    const due = await runRules(
      graph,
      (joined) => {
        const nodes = new TracedNodes(joined, pseudonyms);
        for (const { key } of rows) {
          const unit = joined.units.of(joined.subgraph.node(key, 'near'));
          const times = collectionTimes(joined, unit);
          const isDue = (time: Period): boolean =>
            spanOf(time).from <= now - afterDays * DAY_MS && mayOverlap(time, collected ?? {});
          if ((times.length === 0 || times.some(isDue)) && isOwnMaterial(joined, unit)) nodes.unit(unit);
        }
        return [...nodes.units.values()];
      },
      within,
    );
    // A unit with several records can come up in several rounds, and may gain one in between.
    const fresh = due.filter(({ records }) => !records.some(({ key }) => counted.has(key)));
    for (const { records } of due) for (const { key } of records) counted.add(key);
    for (const [name, count] of Object.entries(fateTotals(fresh)))
      ledger.totals[name as keyof FateTotals] += count;
    ledger.open.push(...fresh.filter(({ fate }) => isOpen(fate)));
  }
  return { ...ledger, open: inOrder(ledger.open, unitSortKey) };
}
