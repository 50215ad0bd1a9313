// Catches a barcode scanner wherever the focus is. A scanner acts as a keyboard: it types the label fast, and then Enter.
import { useEffect, useRef } from 'react';
import { hrefOf } from '../route';

type Receiver = (text: string) => void;
type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

interface Burst {
  text: string;
  began: number;
  last: number;
  /** The field into which it is being typed, and what that held before. */
  field: Field | undefined;
  before: string;
}

const LONGEST_PAUSE_MS = 400;
/** No person keeps up this pace for a whole label. */
const SCANNER_MS_PER_KEY = 60;
const SHORTEST_SCAN = 4;
const LOOKS_LIKE_LABEL = /^(?:\]\w\d)?(?:[=&]\S|[A-Z]\d{4} ?\d\d ?\d{6})/i;

const mounted = new Set<Receiver>();
let receiver: Receiver | undefined;
let waiting: string | undefined;

/** Gives the scans to this component while it is on screen, also one that was made on the way to it. */
export function useScans(onScan: Receiver): void {
  const latest = useRef(onScan);
  useEffect(() => {
    latest.current = onScan;
  });
  useEffect(() => {
    const own: Receiver = (text) => latest.current(text);
    // A dialog borrows the scans from the page under it.
    const earlier = receiver;
    receiver = own;
    mounted.add(own);
    if (waiting) own(waiting);
    waiting = undefined;
    return () => {
      mounted.delete(own);
      if (receiver === own) receiver = earlier && mounted.has(earlier) ? earlier : undefined;
    };
  }, []);
}

/** Listens for scans on the whole page. On a screen that takes none, a scan starts a trace. */
export function useScanner(): void {
  useEffect(() => {
    let burst: Burst | undefined;
    const onKey = (event: KeyboardEvent): void => {
      const { key, target, timeStamp } = event;
      // A box for scans takes its keys itself.
      if (target instanceof HTMLElement && 'scans' in target.dataset) return;
      if (burst && timeStamp - burst.last > LONGEST_PAUSE_MS) burst = undefined;
      if (key === 'Enter' && burst && isScan(burst)) {
        event.preventDefault();
        event.stopPropagation();
        deliver(burst);
      }
      if (key === 'Enter') burst = undefined;
      // AltGr, which some layouts need for a label's signs, shows as Control and Alt together.
      if (key.length !== 1 || event.metaKey || event.ctrlKey !== event.altKey || (key === ' ' && !burst))
        return;
      const field = fieldOf(target);
      burst ??= { text: '', began: timeStamp, last: timeStamp, field, before: field?.value ?? '' };
      burst.text += key;
      burst.last = timeStamp;
      // A space would press the button that has the focus, and digits would change a date or a choice.
      if ((!field && key === ' ') || (field && !takesText(field) && LOOKS_LIKE_LABEL.test(burst.text)))
        event.preventDefault();
    };
    addEventListener('keydown', onKey, true);
    return () => removeEventListener('keydown', onKey, true);
  }, []);
}

function fieldOf(target: EventTarget | null): Field | undefined {
  if (target instanceof HTMLInputElement)
    return ['radio', 'checkbox', 'file'].includes(target.type) ? undefined : target;
  return target instanceof HTMLTextAreaElement || target instanceof HTMLSelectElement ? target : undefined;
}

function takesText({ type }: Field): boolean {
  return ['text', 'search', 'textarea'].includes(type);
}

/** In a field, a person may be typing. There it must look like a label, and come at a scanner's pace. */
function isScan({ text, began, last, field }: Burst): boolean {
  return (
    text.length >= SHORTEST_SCAN &&
    (!field || (LOOKS_LIKE_LABEL.test(text) && last - began < text.length * SCANNER_MS_PER_KEY))
  );
}

function deliver({ text, field, before }: Burst): void {
  if (field && field.value !== before) {
    // React watches the element's own setter, and takes a change made through that for its own.
    Reflect.set(Object.getPrototypeOf(field) as object, 'value', before, field);
    field.dispatchEvent(
      new Event(field instanceof HTMLSelectElement ? 'change' : 'input', { bubbles: true }),
    );
  }
  if (receiver) receiver(text);
  else handOnScan(text);
}

/** Starts a trace from the scan. */
export function handOnScan(text: string): void {
  waiting = text;
  location.assign(hrefOf('investigate'));
}
