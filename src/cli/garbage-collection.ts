// Tunes how often V8 collects garbage, to keep the process's memory low.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const SMALL_HEAP_BYTES = 128 * 2 ** 20;
/** The setting holds for every thread, and the import's thread has a heap of its own. */
const SMALL_PROCESS_BYTES = 320 * 2 ** 20;
const CHECK_MS = 200;

/**
 * On a large machine V8 lets the heap grow to four times its live data before it collects, so a long answer would take
 * the process past 512 MB. But collecting a small heap early costs an import a third more CPU. So the heap may grow
 * fast while it is small, and only slowly after that.
 */
export function tuneGarbageCollection(): void {
  let current: number | undefined;
  const pace = (): void => {
    const percent =
      getHeapStatistics().used_heap_size < SMALL_HEAP_BYTES && process.memoryUsage.rss() < SMALL_PROCESS_BYTES
        ? 150
        : 30;
    if (percent !== current) setFlagsFromString(`--heap-growing-percent=${(current = percent)}`);
  };
  setInterval(pace, CHECK_MS).unref();
}
