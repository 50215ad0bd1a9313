import type { Graph } from '../graph/graph';
import { finishRemoval } from '../sources/remove';
import { AllSettings, changedSettings, type SettingsChange } from '../sources/settings';
import { sourceCalled } from '../sources/source-titles';
import { requireSource, type Source } from '../sources/sources';
import { saveStandsFor } from '../sources/stands-for';
import { type OnReindexed, reindexPending, requestReindex } from './write/reindex';

export interface SetOptions {
  /** Without it an unknown name is an error, since settings under a misspelt one would do nothing. */
  create?: boolean | null | undefined;
  onProgress?: OnReindexed;
}

/** Changes a source's settings, and then what its stored resources have become in the graph. */
export async function setSource(
  graph: Graph,
  called: string,
  change: SettingsChange,
  { create, onProgress }: SetOptions = {},
): Promise<Source> {
  const { name, title } = await sourceCalled(graph, called);
  if ((await AllSettings.read(graph)).of(name)?.removing) await finishRemoval(graph, name);
  await graph.write(async (transaction) => {
    if (!create)
      await requireSource(transaction, name, ' To add a source, use --create, or "create" in the API.');
    const earlier = await AllSettings.read(transaction);
    const changed = changedSettings({ displayName: title, ...earlier.of(name) }, change);
    await saveStandsFor(transaction, name, changed.standsFor, earlier.of(name)?.standsFor);
    const settings = Object.entries<unknown>({
      ...changed,
      expectedSince: changed.expectEvery && (earlier.of(name)?.expectedSince ?? Date.now()),
    });
    await transaction.change('sources/change', [
      { name, ...Object.fromEntries(settings.map(([setting, value]) => [setting, value ?? null])) },
    ]);
    await requestReindex(transaction, earlier);
  });
  await reindexPending(graph, onProgress);
  return requireSource(graph, name);
}
