import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useRef } from 'react';
import { hrefOf } from '../route';
import { ScanBox } from '../scanner/scan-box';
import { DONATION_FIRST, isProductBarcode, withSecondBarcode } from '../scanner/second-barcode';
import { Needs } from '../ui/needs';
import { Failure, Notice } from '../ui/states';
import { NothingFound, StartChoices } from './start-choices';
import { findStarts, type Start, startHref } from './starts';

interface Outcome {
  text: string;
  starts: Start[];
  /** Whether its one start may be opened without asking. */
  isSure: boolean;
}

/** The box in which a trace's start is typed or scanned. Text with only one match opens its trace at once. */
export function StartBox({ showsTrace }: { showsTrace: boolean }): ReactNode {
  /** The label before this one, which a product code narrows. */
  const donation = useRef<string>(undefined);
  const { data, error, isPending, mutate } = useMutation({
    // A second barcode can come before the first has been looked up.
    scope: { id: 'start' },
    async mutationFn(text: string): Promise<Outcome> {
      const whole = withSecondBarcode(donation.current, text);
      donation.current = undefined;
      if (whole) {
        const starts = await findStarts(whole);
        const units = starts.filter(({ kind }) => kind === 'UNIT');
        if (units.length > 0) return { text: whole, starts: units, isSure: true };
        if (isProductBarcode(text)) return { text: whole, starts, isSure: false };
      }
      if (isProductBarcode(text)) throw new Error(DONATION_FIRST);
      const starts = await findStarts(text);
      if (starts.some(({ kind }) => kind === 'SOURCE_EVENT' || kind === 'UNIT')) donation.current = text;
      return { text, starts, isSure: true };
    },
    onSettled(outcome) {
      const [only, other] = outcome?.isSure ? outcome.starts : [];
      // Without one start the last trace goes too, or it would be taken for the answer to this text.
      location.assign(only && !other ? startHref(only) : hrefOf('investigate'));
    },
  });
  const isAnswered = data?.isSure && data.starts.length === 1;

  return (
    <>
      <ScanBox
        autoFocus
        label="Label, donor or recipient"
        placeholder="Scan a label, or type a donation number, a patient’s number or a name"
        action={isPending ? 'Looking…' : 'Trace'}
        onText={mutate}
      />
      <div className="outcome stack" aria-live="polite" hidden={showsTrace}>
        {error && <Failure error={error} />}
        {data?.starts.length === 0 && (
          <>
            <NothingFound text={data.text}>so nothing was traced</NothingFound>
            <Needs scope="donor-identity" to="find a donor by number or name" />
            <Needs scope="recipient-identity" to="find a recipient by number or name" />
          </>
        )}
        {data && data.starts.length > 0 && !isAnswered && (
          <>
            {data.isSure ? (
              <p>“{data.text}” can mean several things. Which do you want?</p>
            ) : (
              <Notice tone="warning">
                <strong>No unit on record matches “{data.text}”.</strong> Its donation can be traced.
              </Notice>
            )}
            <StartChoices starts={data.starts} hrefFor={(start) => startHref(start)} />
          </>
        )}
      </div>
    </>
  );
}
