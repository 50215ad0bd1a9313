// Which parts of a walk hang on a number that was only found.
import { closure } from '../../collections';
import type { UndeclaredNumber } from '../records/units';
import type { Step, Thing } from '../rules/lineage';
import type { TraceBuilder } from './builder';
import { foundIn } from './find-gaps';

export interface Beginning {
  thing: Thing;
  undeclared?: UndeclaredNumber | undefined;
}

/** The steps that a walk took. */
export class StepsTaken {
  private readonly steps = new Map<Thing, Step[]>();
  private anyUndeclared = false;

  add(from: Thing, steps: Step[]): void {
    if (steps.length === 0) return;
    this.steps.set(from, this.steps.get(from)?.concat(steps) ?? steps);
    this.anyUndeclared ||= steps.some(({ undeclared }) => undeclared);
  }

  /** Each thing that no sure steps reach, with the first undeclared number on a way to it. */
  unsure(starts: Beginning[]): Map<Thing, UndeclaredNumber> {
    const unsure = new Map<Thing, UndeclaredNumber>();
    if (!this.anyUndeclared && starts.every(({ undeclared }) => !undeclared)) return unsure;
    const from = (thing: Thing): Step[] => this.steps.get(thing) ?? [];
    const sure = closure(
      starts.flatMap(({ thing, undeclared }) => (undeclared ? [] : thing)),
      (thing) => from(thing).flatMap(({ other, undeclared }) => (undeclared ? [] : other)),
    );
    const note = (thing: Thing, cause: UndeclaredNumber | undefined): void => {
      if (cause && !sure.has(thing) && !unsure.has(thing)) unsure.set(thing, cause);
    };
    for (const { thing, undeclared } of starts) note(thing, undeclared);
    for (const thing of sure) for (const { other, undeclared } of from(thing)) note(other, undeclared);
    for (const [thing, cause] of unsure) for (const { other } of from(thing)) note(other, cause);
    return unsure;
  }
}

/** Everything upstream of the starts, and what of it is unsure. */
export function reachUp(
  { lineage }: TraceBuilder,
  starts: Thing[],
  onStep?: (thing: Thing, step: Step) => void,
): { reached: Set<Thing>; unsure: Map<Thing, UndeclaredNumber> } {
  const taken = new StepsTaken();
  const reached = closure(starts, (thing) => {
    const steps = lineage.upstream(thing);
    taken.add(thing, steps);
    for (const step of steps) onStep?.(thing, step);
    return steps.map(({ other }) => other);
  });
  return { reached, unsure: taken.unsure(starts.map((thing) => ({ thing }))) };
}

export function noteUndeclared(trace: TraceBuilder, { record, element }: UndeclaredNumber): void {
  trace.gap('UNDECLARED_NUMBER', record, { detail: foundIn(element) });
}

export function noteUnsureDonors(trace: TraceBuilder, unsure: Map<Thing, UndeclaredNumber>): void {
  for (const [thing, cause] of unsure) if (thing.kind === 'person') noteUndeclared(trace, cause);
}
