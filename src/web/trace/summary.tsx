import type { ReactNode } from 'react';
import { hrefOf } from '../route';
import { sendersAmong } from '../sources/senders';
import { count, joined, number, sentence, time } from '../ui/format';
import { ShortList } from '../ui/shortened';
import { Notice } from '../ui/states';
import type { Trace } from './load-trace';
import { personName } from './names';
import { goTo } from './selection';

interface TileProps {
  section: string;
  total: number;
  one: string;
  many: string;
  /** The code of each thing counted, such as each unit's fate. The tile shows how often each code occurs. */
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
  const senders = sendersAmong(trace.sources).map(({ name, displayName }) => displayName ?? name);
  const [oldest] = sendersAmong(trace.sources)
    .flatMap(({ lastImportAt }) => lastImportAt ?? [])
    .sort();
  return (
    <>
      {gaps.totalCount > 0 ? (
        <Notice tone="warning">
          <strong>This trace is incomplete.</strong> The records leave {count(gaps.totalCount, 'gap')}, so
          people or units may be missing from it.
        </Notice>
      ) : (
        <Notice tone="good">
          <strong>
            No gaps in the records{' '}
            {senders.length > 0
              ? `of ${new Intl.ListFormat('en-GB').format(senders)}`
              : 'that have been imported'}
            .
          </strong>{' '}
          {oldest &&
            `That holds up to ${senders.length === 1 ? 'its last import, on' : 'their last imports, the oldest on'} ${time(oldest)}. `}
          What was never imported cannot be traced.
        </Notice>
      )}
      <WiderTraces trace={trace} />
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

function WiderTraces({ trace }: { trace: Trace }): ReactNode {
  if (trace.widerTraces.length === 0) return null;
  return (
    <Notice tone="warning">
      <ShortList
        items={trace.widerTraces.map(({ donor: { pseudonym }, otherDonations }) => (
          <>
            <strong>
              {personName(trace, pseudonym)} has {count(otherDonations, 'other donation')}
            </strong>
            , which this trace does not follow.{' '}
            <a className="screen-only" href={hrefOf('investigate', { donor: pseudonym })}>
              Trace all their donations
            </a>
          </>
        ))}
      />
    </Notice>
  );
}
