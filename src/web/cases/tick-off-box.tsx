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
        needsProductCode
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
  isTicked: boolean;
}

export function TickOffBox({ id }: { id: string }): ReactNode {
  const mayScan = useScope('trace');
  const [outcome, setOutcome] = useState<TaskOutcome>('QUARANTINED');
  /** The labels that were not ticked off. They stay on screen, since the next scan replaces the verdict. */
  const [missed, setMissed] = useState<string[]>([]);
  /** The label before this one, which a product code narrows. */
  const donation = useRef<string>(undefined);
  const { data, isPending, mutate } = useMutation({
    // Scans can come faster than their answers, and each must see the one before it.
    scope: { id: 'tick off' },
    async mutationFn(text: string) {
      const first = donation.current;
      const whole = withSecondBarcode(first, text);
      const label = whole ?? text;
      donation.current = whole || isProductBarcode(text) ? undefined : text;
      const verdict = await tickOff(id, label, outcome).catch((error: Error): Verdict => ({
        tone: 'danger',
        headline: 'Nothing was ticked off.',
        rest: error.message,
        isTicked: false,
      }));
      setMissed((labels) => [
        ...labels.filter((each) => each !== label && !(whole && each === first)),
        ...(verdict.isTicked ? [] : [label]),
      ]);
      return { ...verdict, label };
    },
  });
  const earlier = missed.filter((label) => label !== data?.label);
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
      <div className="outcome verdict stack" aria-live="assertive">
        {earlier.length > 0 && (
          <Notice tone="warning">
            Scanned before, and not ticked off: {earlier.join(', ')}.{' '}
            <button className="link" onClick={() => setMissed([])}>
              Dismiss
            </button>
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
  if (isProductBarcode(label)) throw new Error(DONATION_FIRST);
  const {
    units = 0,
    needsProductCode,
    tasks: [task] = [],
  } = (await request(SCAN, { id, label })).investigation?.scan ?? {};
  const refused = (tone: Tone, headline: string, rest: string): Verdict => ({
    tone,
    headline,
    rest,
    isTicked: false,
  });
  if (!task)
    return refused(
      'warning',
      `“${label}” is not on this case’s list to stop.`,
      'Nothing was ticked off. If the records say that it was used or discarded, they are wrong: keep it aside.',
    );
  if (needsProductCode)
    return refused(
      'info',
      'Now scan its product code.',
      `“${label}” is on every bag of that donation, so nothing was ticked off yet.`,
    );
  if (units > 1)
    return refused(
      'warning',
      `“${label}” fits ${units} units.`,
      'Nothing was ticked off. Record the step at the right task.',
    );
  const [bag] = task.bags.nodes;
  const name = joined([bag?.name, bag?.description], ', ');
  if (task.outcome === outcome)
    return { tone: 'good', headline: `Already ${outcome.toLowerCase()}:`, rest: name, isTicked: true };
  await recordStep({ task: task.id, outcome, note: 'Scanned.' });
  const doubt = task.settled
    ? `. But the records say that it was ${bag?.fate?.toLowerCase()}. Have them corrected.`
    : '';
  return {
    tone: doubt ? 'warning' : 'good',
    headline: `${sentence(outcome)}:`,
    rest: name + doubt,
    isTicked: true,
  };
}
