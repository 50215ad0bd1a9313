// At the freezer door: scanning a bag records the step for its task.
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { request } from '../api/request';
import { useScope } from '../api/viewer';
import { graphql } from '../generated';
import type { TaskOutcome } from '../generated/graphql';
import { ScanBox } from '../scanner/scan-box';
import { DONATION_FIRST, isProductBarcode, withSecondBarcode } from '../scanner/second-barcode';
import { joined, sentence } from '../ui/format';
import { Notice, type Tone } from '../ui/states';
import { recordStep } from './case-queries';

const SCAN = graphql(`
  query ScanInCase($id: ID!, $label: String!) {
    investigation(id: $id) {
      scan(label: $label) {
        units
        tasks {
          id
          number
          outcome
          settled
          bags(first: 1) {
            nodes {
              name
              description
              fate
            }
          }
        }
      }
    }
  }
`);

const OUTCOMES_OF_SCAN: TaskOutcome[] = ['QUARANTINED', 'DESTROYED', 'RELEASED'];

interface Verdict {
  tone: Tone;
  headline: string;
  rest: string;
}

export function TickOffBox({ id }: { id: string }): ReactNode {
  const mayScan = useScope('trace');
  const [outcome, setOutcome] = useState<TaskOutcome>('QUARANTINED');
  /** The label before this one, which a product code narrows. */
  const donation = useRef<string>(undefined);
  const { data, error, isPending, mutate } = useMutation({
    // Scans can come faster than their answers, and each must see the one before it.
    scope: { id: 'tick off' },
    mutationFn(text: string) {
      const whole = withSecondBarcode(donation.current, text);
      donation.current = whole || isProductBarcode(text) ? undefined : text;
      if (!whole && isProductBarcode(text)) throw new Error(DONATION_FIRST);
      return tickOff(id, whole ?? text, outcome);
    },
  });
  if (!mayScan) return null;
  return (
    <div className="card row screen-only">
      <ScanBox
        label="Scan a bag to tick it off"
        placeholder="Donation number, then product code"
        action={isPending ? 'Looking…' : 'Tick off'}
        onText={mutate}
      >
        <label>
          As
          <select value={outcome} onChange={({ target }) => setOutcome(target.value as TaskOutcome)}>
            {OUTCOMES_OF_SCAN.map((each) => (
              <option key={each} value={each}>
                {sentence(each)}
              </option>
            ))}
          </select>
        </label>
      </ScanBox>
      <div className="outcome verdict" aria-live="assertive">
        {error && (
          <Notice tone="danger">
            <strong>Nothing was ticked off.</strong> {error.message}
          </Notice>
        )}
        {data && (
          <Notice tone={data.tone}>
            <strong>{data.headline}</strong> {data.rest}
          </Notice>
        )}
      </div>
    </div>
  );
}

async function tickOff(id: string, label: string, outcome: TaskOutcome): Promise<Verdict> {
  const { units = 0, tasks: [task] = [] } = (await request(SCAN, { id, label })).investigation?.scan ?? {};
  if (!task)
    return {
      tone: 'warning',
      headline: `“${label}” is not on this case’s list to stop.`,
      rest: 'Nothing was ticked off. If the records say that it was used or discarded, they are wrong: keep it aside.',
    };
  if (units > 1)
    return {
      tone: 'info',
      headline: 'Now scan its product code.',
      rest: `“${label}” fits ${units} units, so nothing was ticked off yet.`,
    };
  const [bag] = task.bags.nodes;
  const name = joined([bag?.name, bag?.description], ', ');
  if (task.outcome === outcome)
    return { tone: 'good', headline: `Already ${outcome.toLowerCase()}:`, rest: name };
  await recordStep({ task: task.id, outcome, note: 'Scanned.' });
  return task.settled
    ? {
        tone: 'warning',
        headline: `${sentence(outcome)}: ${name}.`,
        rest: `But the records say that it was ${bag?.fate?.toLowerCase()}. Have them corrected.`,
      }
    : { tone: 'good', headline: `${sentence(outcome)}:`, rest: name };
}
