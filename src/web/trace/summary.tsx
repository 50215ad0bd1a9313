import type { ReactNode } from 'react';
import { count, joined, number, sentence } from '../ui/format';
import { Notice } from '../ui/states';
import type { Trace } from './load-trace';
import { goTo } from './selection';

interface TileProps {
  section: string;
  total: number;
  one: string;
  many: string;
  /** One code for each thing counted. */
  kinds?: string[];
}

function Tile({ section, total, one, many, kinds = [] }: TileProps): ReactNode {
  const parts = [...Map.groupBy(kinds.toSorted(), sentence)].map(
    ([kind, all]) => `${number(all.length)} ${kind.toLowerCase()}`,
  );
  return (
    <button className="tile" onClick={() => goTo(section)}>
      <span>
        <strong>{number(total)}</strong> {total === 1 ? one : many}
      </span>
      <small>{joined(parts)}</small>
    </button>
  );
}

export function Summary({ trace, backward }: { trace: Trace; backward: boolean }): ReactNode {
  const { gaps, recipients, donors, units, recall, unitsById } = trace;
  const toStop = recall.flatMap((group) =>
    group.units.nodes.map(({ id }) => unitsById.get(id)?.fate ?? 'UNKNOWN'),
  );
  return (
    <>
      {gaps.totalCount > 0 ? (
        <Notice tone="warning">
          <strong>This trace is incomplete.</strong> The records leave {count(gaps.totalCount, 'gap')}, so
          people or units may be missing from it.
        </Notice>
      ) : (
        <Notice tone="good">
          <strong>No gaps in the imported records.</strong> What was never imported cannot be traced.
        </Notice>
      )}
      <div className="tiles" role="group" aria-label="Summary">
        {backward ? (
          <>
            <Tile section="donors" total={donors.totalCount} one="donor" many="donors" />
            <Tile
              section="units"
              total={units.totalCount}
              one="unit"
              many="units"
              kinds={units.nodes.map(({ fate }) => fate)}
            />
          </>
        ) : (
          <>
            <Tile
              section="recipients"
              total={recipients.totalCount}
              one="person exposed"
              many="people exposed"
              kinds={recipients.nodes.map(({ exposure }) => exposure)}
            />
            <Tile
              section="recall"
              total={toStop.length}
              one="unit to quarantine"
              many="units to quarantine"
              kinds={toStop}
            />
          </>
        )}
        <Tile
          section="gaps"
          total={gaps.totalCount}
          one="gap"
          many="gaps"
          kinds={gaps.nodes.map(({ code }) => code)}
        />
      </div>
    </>
  );
}
