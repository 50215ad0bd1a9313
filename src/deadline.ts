/** The result of `work`, or the error that `late` makes if that takes longer than `seconds`. The work itself goes on. */
export async function withinSeconds<T>(seconds: number, work: Promise<T>, late: () => Error): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(late()), Math.min(seconds * 1000, LONGEST_TIMER_MS));
  });
  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}

/** The result of `work`, or undefined if it fails or takes longer than `seconds`. The work itself goes on. */
export function waitAtMost<T>(seconds: number, work: Promise<T>): Promise<T | undefined> {
  return withinSeconds(seconds, work, () => new Error()).catch(() => undefined);
}

/** Node fires a longer timer at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
