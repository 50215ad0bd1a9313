// What runs on the server's other threads. See src/threads/thread.ts.
import { once } from 'node:events';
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

let opened: Promise<Graph> | undefined;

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
  (opened ??= open())
    .then(async (graph) => {
      // In a cluster, this connection must see what the server's own has written, such as a source's settings.
      await graph.catchUp();
      const args = hasBody ? [...call.args, bodyFrom(port)] : call.args;
      port.postMessage({ result: await answerCall(graph, { ...call, args }) } satisfies Progress);
    })
    .catch((error: unknown) => port.postMessage({ failure: failureOf(error) } satisfies Progress));
});
