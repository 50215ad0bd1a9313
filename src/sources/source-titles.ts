// A person calls a source "St Brigid's". Its records are kept under a plain name, such as `st-brigids`.
import type { Reader } from '../graph/connection/connection';
import type { Graph } from '../graph/graph';
import { checkSource } from '../model/keys';
import { AllSettings } from './settings';

/** Words with a space or an apostrophe between them, which no plain name has. */
const TITLE = /^(?=.*[ '’])\p{L}[\p{L}\p{M}\p{N} '’.,&()-]{1,99}$/u;

export function checkSourceOrTitle(text: string): string {
  return TITLE.test(text) ? text : checkSource(text);
}

/** A title means the source that has it already, or else the one whose name it gives. */
export async function sourceCalled(reader: Reader, text: string): Promise<{ name: string; title?: string }> {
  if (!TITLE.test(text)) return { name: checkSource(text) };
  const name = nameOfTitle(text);
  const { sources } = await AllSettings.read(reader);
  const titled = sources.find(({ displayName }) => displayName && nameOfTitle(displayName) === name);
  return { name: titled?.name ?? name, title: text.trim() };
}

/** A source that has a display name keeps it. */
export async function giveTitle(graph: Graph, name: string, title: string): Promise<void> {
  await graph.write(async (transaction) => {
    if (!(await AllSettings.read(transaction)).of(name)?.displayName)
      await transaction.change('sources/change', [{ name, displayName: title }]);
  });
}

function nameOfTitle(title: string): string {
  const words =
    title
      .normalize('NFC')
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...words.join('-')].slice(0, 64).join('');
}
