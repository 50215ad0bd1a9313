// A thread for work that would keep a server from answering. It opens the graph for itself, as a command would.
// src/api/http/thread-main.ts is the other side.
import { once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { Graph } from '../graph/graph';
import { packageFile } from '../package-file';
import {
  type Call,
  errorOf,
  type Failure,
  failureOf,
  type Piece,
  type Progress,
  type ThreadSetup,
} from './messages';

/** A new thread takes some seconds to reach its full speed, so it is kept for this long after its work. */
const IDLE_MS = 10 * 60_000;

export class Thread {
  private worker: Worker | undefined;
  private running = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor(private readonly graph: Graph) {}

  /** The work gets `body` after its other arguments. */
  async run(call: Call, body?: AsyncIterable<Buffer>): Promise<unknown> {
    const worker = (this.worker ??= this.start());
    clearTimeout(this.idle);
    this.running++;
    const { port1: port, port2: theirs } = new MessageChannel();
    const [chunks, done] = [body?.[Symbol.asyncIterator](), new AbortController()];
    try {
      const result = await new Promise((resolve, reject) => {
        // This rejects with the thread's error, if it dies of one.
        once(worker, 'exit', { signal: done.signal }).then(
          () => reject(new Error('The thread ended.')),
          reject,
        );
        port.on('messageerror', reject).on('message', (progress: Progress) => {
          if (progress === 'more') void nextPiece(chunks).then((piece) => port.postMessage(piece));
          else if ('result' in progress) resolve(progress.result);
          else reject(errorOf(progress.failure));
        });
        worker.postMessage({ call, hasBody: body !== undefined, port: theirs }, [theirs]);
      });
      // The thread wrote through a connection of its own, and in a cluster this one's reads must see that.
      await this.graph.catchUp();
      return result;
    } finally {
      done.abort();
      port.close();
      chunks?.return?.().catch(() => undefined);
      if (--this.running === 0) this.idle = setTimeout(() => void this.close(), IDLE_MS).unref();
    }
  }

  /** Call it when no work is running. */
  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearTimeout(this.idle);
    await worker?.terminate();
  }

  private start(): Worker {
    const { dataDir, settings } = this.graph;
    const worker = new Worker(packageFile('dist', 'api', 'http', 'thread-main.js'), {
      workerData: { dataDir, settings } satisfies ThreadSetup,
      resourceLimits: { maxYoungGenerationSizeMb: 24 },
    });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    return worker
      .on('message', (told: string | Failure) =>
        typeof told === 'string' ? this.graph.onQuery?.(told) : this.graph.onError?.(errorOf(told)),
      )
      .on('error', forget)
      .on('exit', forget);
  }
}

async function nextPiece(chunks: AsyncIterator<Buffer> | undefined): Promise<Piece> {
  if (!chunks) return {};
  return chunks.next().then(
    (next) => (next.done ? {} : { bytes: next.value }),
    (error: unknown) => ({ failure: failureOf(error) }),
  );
}
