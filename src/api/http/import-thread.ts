// Runs large imports on a thread of their own. Parsing and planning a batch takes hundreds of milliseconds, in which the
// thread that answers could do nothing else. import-worker.ts is the other side.
import { once } from 'node:events';
import { getHeapStatistics } from 'node:v8';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { Graph } from '../../graph/graph';
import { packageFile } from '../../package-file';
import type { ImportReport } from '../../sources/import-report';
import type { ImportJob } from './import-job';
import { errorOf, failureOf, type Piece, type Progress, type ThreadSetup } from './thread-messages';

/** A new thread takes some seconds to reach its full speed, so it is kept for this long after an import. */
const IDLE_MS = 10 * 60_000;
const IDLE_CHECK_MS = 250;
/** The thread takes about 200 MB. Beside a heap that is larger than this, the server would pass 512 MB. */
const CROWDED_HEAP_BYTES = 230 * 2 ** 20;

const isCrowded = (): boolean => getHeapStatistics().total_physical_size > CROWDED_HEAP_BYTES;

export class ImportThread {
  private worker: Worker | undefined;
  private running = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor(private readonly graph: Graph) {}

  /** A heap that has grown for a long answer has room for an import, and a second heap beside it would not fit. */
  hasRoom(): boolean {
    return this.worker !== undefined || !isCrowded();
  }

  async run(job: ImportJob, body: AsyncIterable<Buffer>): Promise<ImportReport> {
    const worker = (this.worker ??= this.start());
    clearInterval(this.idle);
    this.running++;
    const { port1: port, port2: theirs } = new MessageChannel();
    const [chunks, done] = [body[Symbol.asyncIterator](), new AbortController()];
    try {
      const report = await new Promise<ImportReport>((resolve, reject) => {
        // This rejects with the thread's error, if it dies of one.
        once(worker, 'exit', { signal: done.signal }).then(
          () => reject(new Error("The import's thread ended.")),
          reject,
        );
        port.on('message', (progress: Progress) => {
          if (progress === 'more') void nextPiece(chunks).then((piece) => port.postMessage(piece));
          else if ('report' in progress) resolve(progress.report);
          else reject(errorOf(progress.failure));
        });
        worker.postMessage({ job, port: theirs }, [theirs]);
      });
      // The thread wrote through a connection of its own, and in a cluster this one's reads must see that.
      await this.graph.catchUp();
      return report;
    } finally {
      done.abort();
      port.close();
      chunks.return?.().catch(() => undefined);
      if (--this.running === 0) this.closeWhenNotWorthKeeping();
    }
  }

  /** Call it when no import is running. */
  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearInterval(this.idle);
    await worker?.terminate();
  }

  private closeWhenNotWorthKeeping(): void {
    const until = performance.now() + IDLE_MS;
    this.idle = setInterval(() => {
      if (isCrowded() || performance.now() > until) void this.close();
    }, IDLE_CHECK_MS).unref();
  }

  private start(): Worker {
    const { dataDir, settings } = this.graph;
    const worker = new Worker(packageFile('dist', 'api', 'http', 'import-worker.js'), {
      workerData: { dataDir, settings } satisfies ThreadSetup,
      resourceLimits: { maxYoungGenerationSizeMb: 24 },
    });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    return worker
      .on('message', (statement: string) => this.graph.onQuery?.(statement))
      .on('error', forget)
      .on('exit', forget);
  }
}

function nextPiece(chunks: AsyncIterator<Buffer>): Promise<Piece> {
  return chunks.next().then(
    (next) => (next.done ? {} : { bytes: next.value }),
    (error: unknown) => ({ failure: failureOf(error) }),
  );
}
