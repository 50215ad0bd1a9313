// Work on the thread that answers has an allowance of records. Past it, the work is given up and begun again on
// another thread. See src/threads/movable.ts.

/** It is no UserError, so no rule takes it for an answer. */
export class TooLongHere extends Error {}

export class Allowance {
  constructor(public left: number) {}

  /** Call before the records are worked on. */
  spend(records: number): void {
    if ((this.left -= records) < 0) throw new TooLongHere();
  }

  /** Work that has committed a write must not begin again. */
  lift(): void {
    this.left = Infinity;
  }
}
