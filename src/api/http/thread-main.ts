// What runs on the server's other threads. See src/threads/thread.ts.
import { once } from 'node:events';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Graph } from '../../graph/graph';
import { openGraph } from '../../local-neo4j/open-graph';
import {
  type Call,
  errorOf,
  failureOf,
  type Piece,
  type Progress,
  type ThreadSetup,
} from '../../threads/messages';
import { answerCall } from '../../threads/movable';
// The server's modules name all the work that can be called.
import './server';

/** V8 keeps a thread's garbage while it has room, and that of several threads together would pass the server's 1 GB. */
const MOST_IDLE_BYTES = 100 * 2 ** 20;

let opened: Promise<Graph> | undefined;
let running = 0;

function giveMemoryBack(): void {
  if (running > 0 || getHeapStatistics().total_heap_size < MOST_IDLE_BYTES) return;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The second collection frees the pages that the first has emptied.
  collect();
  collect();
}

async function open(): Promise<Graph> {
  try {
    const { graph } = await openGraph({
      ...(workerData as ThreadSetup),
      lingerSeconds: 0,
      tell: () => undefined,
    });
    graph.onQuery = (statement) => parentPort?.postMessage(statement);
    graph.onError = (error) => parentPort?.postMessage(failureOf(error));
    return graph;
  } catch (error) {
    // Neo4j may be back for the next call.
    opened = undefined;
    throw error;
  }
}

/** Asks for one piece at a time, so that the upload goes no faster than the import. */
async function* bodyFrom(port: MessagePort): AsyncGenerator<Buffer> {
  for (;;) {
    port.postMessage('more' satisfies Progress);
    const [{ bytes, failure }] = (await once(port, 'message')) as [Piece];
    if (failure) throw errorOf(failure);
    if (!bytes) return;
    yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
}

parentPort?.on('message', ({ call, hasBody, port }: { call: Call; hasBody: boolean; port: MessagePort }) => {
  running++;
  (opened ??= open())
    .then(async (graph) => {
      // In a cluster, this connection must see what the server's own has written, such as a source's settings.
      await graph.catchUp();
      const args = hasBody ? [...call.args, bodyFrom(port)] : call.args;
      port.postMessage({ result: await answerCall(graph, { ...call, args }) } satisfies Progress);
    })
    .catch((error: unknown) => port.postMessage({ failure: failureOf(error) } satisfies Progress))
    .finally(() => {
      running--;
      setImmediate(giveMemoryBack);
    });
});
