import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const SMALL_HEAP_BYTES = 128 * 2 ** 20;
const CHECK_MS = 200;

/**
 * On a large machine V8 lets garbage grow to four times the live heap before it collects, which a
 * long answer would take past 512 MB. But a small heap that is collected early costs an import a third more CPU.
 */
export function paceCollection(): void {
  let current: number | undefined;
  const pace = (): void => {
    const percent = getHeapStatistics().used_heap_size < SMALL_HEAP_BYTES ? 150 : 30;
    if (percent !== current) setFlagsFromString(`--heap-growing-percent=${(current = percent)}`);
  };
  setInterval(pace, CHECK_MS).unref();
}
