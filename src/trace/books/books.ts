// A source's books: what keeps them from balancing. Each list is worked out from all its records, and kept until the next write.
import { groupBy, sortedBy } from '../../collections';
import type { Graph } from '../../graph/graph';
import { causeOfDoubt, type DoubtCause } from '../../model/keys';
import { readMarks } from '../../sources/marks';
import { originText, readOrigins, type RecordOrigin } from '../../sources/origins';
import { cachedSurvey } from '../../threads/movable';
import { runRulesOnEach } from '../queries/run-rules-outside-trace';
import { isProduct } from '../records/material';
import { printedName } from '../walks/finish/gap-particulars';
import { type AnsweredPlace, readAnsweredPlaces } from './answered-places';
import { readNamedUnits } from './named-units';
import { type Orphan, readOrphans } from './orphan-uses';
import { readUnansweredDeliveries, type UnansweredDelivery } from './unanswered-deliveries';

export interface RowInDoubt {
  /** The key of the doubt, which all rows with one cause share. */
  doubt: string;
  cause: DoubtCause;
  records: [string, ...string[]];
  /** Its unit, as it is printed. */
  name: string | undefined;
  origin: RecordOrigin | undefined;
}

function listOf<Row>(
  name: string,
  read: (graph: Graph, source: string) => Promise<Row[]>,
): (context: { graph: Graph }, source: string) => Promise<Row[]> {
  const policy = { rowsIn: ({ length }: Row[]) => length + 1, bytesPerRow: 500, leastRows: 1 };
  return cachedSurvey(name, policy, ({ graph }, source: string) => read(graph, source));
}

const LISTS = {
  deliveries: listOf('unanswered deliveries', readUnansweredDeliveries),
  orphans: listOf('orphans', readOrphans),
  doubts: listOf('rows in doubt', readRowsInDoubt),
  places: listOf('answered places', readAnsweredPlaces),
};

export class Books {
  constructor(
    readonly graph: Graph,
    readonly source: string,
  ) {}

  unansweredDeliveries(): Promise<UnansweredDelivery[]> {
    return LISTS.deliveries(this, this.source);
  }

  orphans(): Promise<Orphan[]> {
    return LISTS.orphans(this, this.source);
  }

  rowsInDoubt(): Promise<RowInDoubt[]> {
    return LISTS.doubts(this, this.source);
  }

  answeredPlaces(): Promise<AnsweredPlace[]> {
    return LISTS.places(this, this.source);
  }
}

/** Its cursor shows this, so it has no file's name. */
export function doubtOrder({ origin, records }: RowInDoubt): string {
  return `${origin?.importId ?? ''} ${String(origin?.row ?? 0).padStart(10)} ${records[0]}`;
}

async function readRowsInDoubt(graph: Graph, source: string): Promise<RowInDoubt[]> {
  const marks = (await readMarks(graph, source)).filter(({ type }) => type === 'DOUBTS');
  const origins = await readOrigins(
    graph,
    marks.map(({ record }) => record),
  );
  const rows = groupBy(marks, ({ key, record }) => {
    const origin = origins.get(record);
    return origin ? `${key} ${origin.importId} ${originText(origin)}` : record;
  });
  const unitsOf = await readNamedUnits(
    graph,
    marks.map(({ record }) => record),
  );
  const found = await runRulesOnEach(graph, [...rows.values()], (joined, own): RowInDoubt[] => {
    const [doubt = '', records] = [own[0]?.key, own.map(({ record }) => record) as RowInDoubt['records']];
    const record = joined.subgraph.node(records[0], 'near');
    const [material] = isProduct(record) ? [joined.units.of(record)] : unitsOf(joined, record.key);
    const name = material && printedName(joined, material);
    return [{ doubt, cause: causeOfDoubt(doubt) ?? 'gone', records, name, origin: origins.get(records[0]) }];
  });
  return sortedBy(found, doubtOrder);
}
