// Runs the work of each name one after the other, inside this process. Waiting here takes no connection.
export class Turns {
  private readonly latest = new Map<string, Promise<unknown>>();
  private readonly notBegun = new Map<string, Promise<unknown>>();

  /** A failure of earlier work does not stop this one. */
  take<T>(name: string, work: () => Promise<T>): Promise<T> {
    const result = (this.latest.get(name) ?? Promise.resolve()).then(work);
    const ended: Promise<unknown> = Promise.allSettled([result]).then(
      () => this.latest.get(name) === ended && this.latest.delete(name),
    );
    this.latest.set(name, ended);
    return result;
  }

  /** Callers who wait for a turn together share one run, which begins after each has called. All must give the same work. */
  share<T>(name: string, work: () => Promise<T>): Promise<T> {
    const run = this.notBegun.get(name) ?? this.take(name, () => (this.notBegun.delete(name), work()));
    this.notBegun.set(name, run);
    return run as Promise<T>;
  }
}
