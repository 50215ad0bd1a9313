// For which time a place lay under which parent. An incident in a place finds its units by this.
import { editMarkOf } from './edit-mark';
import { BEGINNING, type HeldVersion, type Version } from './versions';

export interface ParentSpan {
  parent: string | undefined;
  from: number;
  until: number;
}

type Move = Omit<ParentSpan, 'until'>;

/** The stretches of time under one parent, oldest first. The last is the present one. */
export function parentSpans(held: HeldVersion[]): ParentSpan[] {
  const versions = held.map(({ version }) => version);
  const moves = versions.some(({ edit }) => edit)
    ? movesOfBothSides(versions)
    : held.map(({ version, from }) => ({ parent: version.parent, from }));
  const spans: ParentSpan[] = [];
  moves.forEach(({ parent, from }, at) => {
    const [last, until] = [spans.at(-1), moves[at + 1]?.from ?? Infinity];
    if (from >= until) return;
    if (last && last.parent === parent) last.until = until;
    else spans.push({ parent, from, until });
  });
  return spans;
}

/**
 * A file may be dated before an edit and arrive after it. Each side is then believed from its own date on: the file from
 * its date, the keeper from the move, and the file again from its arrival.
 */
function movesOfBothSides(versions: Version[]): Move[] {
  const [byKeeper, byFiles]: [Move[], Move[]] = [[], []];
  let newest = -Infinity;
  versions.forEach((version, at) => {
    const { parent, since, lastUpdated, importedAt } = version;
    const mark = editMarkOf(version);
    if (mark && !mark.isCarried) {
      const before = versions.slice(0, at).findLast((each) => each.importedAt <= importedAt);
      if (!before || before.parent !== parent) byKeeper.push({ parent, from: since });
    } else if (!mark?.elements.includes('partOf')) {
      const from = lastUpdated ?? since;
      byFiles.push({ parent, from });
      const overrules = byKeeper.some((move) => from <= move.from && move.from <= importedAt);
      if (overrules && from >= newest) byFiles.push({ parent, from: Math.max(since, importedAt) });
      newest = Math.max(newest, lastUpdated ?? newest);
    }
  });
  const moves = [...byKeeper, ...byFiles].sort((a, b) => a.from - b.from);
  const [current, last] = [versions.at(-1), moves.at(-1)];
  if (current && current.parent !== last?.parent)
    moves.push({ parent: current.parent, from: Math.max(current.since, last?.from ?? BEGINNING) });
  return moves.map(({ parent, from }, at) => ({
    parent,
    from: at === 0 || from <= BEGINNING ? -Infinity : from,
  }));
}
