// The server's own door: the work that no caller asks for. Every copy of the service runs it, and locks keep them apart.
import { setTimeout as sleep } from 'node:timers/promises';
import { Pseudonyms } from '../access/pseudonyms';
import { readAccessState } from '../access/tokens';
import { checkAlerts } from '../alerts/check-alerts';
import { checkWaitingCases } from '../cases/watch/recheck';
import type { Graph } from '../graph/graph';
import { resumeJobs } from '../ingest/resume-jobs';
import { readFeeds } from '../sources/feeds';
import type { ImportBytes } from './feeds/round';
import { runFeed } from './feeds/run-feed';
import { sendMessages } from './send-messages';

export interface Workplace {
  graph: Graph;
  importBytes: ImportBytes;
  /** The console's address, for the links in messages. */
  home: string;
}

/** Of each kind, so that long pulls hold up no folder. Each may have a whole table in memory. */
const FEEDS_AT_ONCE = 3;
/** A check rests this many times as long as it ran, so that a large graph is not kept busy by it. */
const REST = 10;

/** Runs until `signal` aborts. What fails, as when Neo4j is away, is tried again. */
export async function runWorker({ graph, importBytes, home }: Workplace, signal: AbortSignal): Promise<void> {
  const report = (error: unknown): void => void (signal.aborted || graph.onError?.(error));
  const repeat = async (pauseMs: number, work: () => Promise<unknown>): Promise<void> => {
    let pause = pauseMs;
    while (await sleep(pause, true, { signal }).catch(() => false)) {
      const began = performance.now();
      const hasFailed = await work().then(
        () => false,
        (error: unknown) => (report(error), true),
      );
      pause = Math.max(hasFailed ? 5000 : pauseMs, Math.min((performance.now() - began) * REST, 30_000));
    }
  };
  const running = new Set<string>();
  const startFeeds = async (): Promise<void> => {
    const due = (await readFeeds(graph)).filter(({ state }) => state.nextTryAt <= Date.now());
    if (due.length === 0) return;
    const pseudonyms = new Pseudonyms((await readAccessState(graph)).secret);
    for (const feed of due.sort((a, b) => a.state.nextTryAt - b.state.nextTryAt)) {
      const name = `${feed.kind} ${feed.source.name}`;
      if (
        running.has(name) ||
        [...running].filter((each) => each.startsWith(feed.kind)).length >= FEEDS_AT_ONCE
      )
        continue;
      running.add(name);
      void runFeed({ graph, pseudonyms }, feed, importBytes, signal)
        .catch(report)
        .finally(() => running.delete(name));
    }
  };
  await Promise.all([
    repeat(5000, () => resumeJobs(graph)),
    repeat(500, startFeeds),
    // A round goes through all of them, or a large case that writes keep touching would hold back the others for good.
    repeat(2000, () => checkWaitingCases(graph, { signal })),
    repeat(2000, () => checkAlerts(graph)),
    repeat(1000, () => sendMessages(graph, home, signal)),
  ]);
}
