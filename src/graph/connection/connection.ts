import { setTimeout as sleep } from 'node:timers/promises';
import neo4j, { type Driver, type Result, type Session } from 'neo4j-driver';
import type { Settings } from '../../settings';
import { Bookmarks } from './bookmarks';
import { type Params, statement } from './cypher';
import { explain, isBookmarkTimeout, isTransient } from './failures';
import { Gathering } from './gathering';
import type { DependsOn } from '../consistency/topics';

export type { Params };

export interface Address {
  uri: string;
  username: string;
  password: string | undefined;
  database: string;
}

/** Runs named queries, alone or inside a transaction. In a snapshot, one without `dependsOn` depends on every write. */
export interface Reader {
  read<Row>(name: string, params?: Params, dependsOn?: DependsOn): Promise<Row[]>;
  /** Row by row, without holding them. After a retry, rows may come twice. */
  each<Row>(name: string, params: Params, onRow: (row: Row) => void, dependsOn?: DependsOn): Promise<void>;
  /** Adds to what an earlier read depends on. */
  dependOn?(topics: string[]): void;
}

const RETRY_DELAYS_MS = [0, 50, 200, 500, 1000, 2000, 4000, 8000];

export function openDriver({ uri, username, password }: Address): Driver {
  return neo4j.driver(uri, password === undefined ? undefined : neo4j.auth.basic(username, password), {
    disableLosslessIntegers: true,
    telemetryDisabled: true,
    connectionTimeout: 3000,
    notificationFilter: { minimumSeverityLevel: 'OFF' },
  });
}

/** The driver writes out a stack trace for every statement, in case it fails. That is a twentieth of a short answer's time. */
export function withoutStack(run: () => Result): Result {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return run();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function consume<Row>(result: Result, onRow: (row: Row) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    let failure: Error | undefined;
    result.subscribe({
      onNext: (record) => {
        // Thrown here, an error would break the driver's connection.
        try {
          if (!failure) onRow(record.toObject());
        } catch (error) {
          failure = error as Error;
        }
      },
      onCompleted: () => (failure ? reject(failure) : resolve()),
      onError: reject,
    });
  });
}

export async function rowsOf<Row>(result: Result): Promise<Row[]> {
  const rows: Row[] = [];
  await consume<Row>(result, (row) => rows.push(row));
  return rows;
}

/** Sessions, retries and bookmarks over one driver. */
export class Connection implements Reader {
  /** Told of every statement, for metrics and for tests that count round trips. */
  onQuery: ((name: string) => void) | undefined;
  readonly gathering = new Gathering();
  /** Callers who ask this the same at one time get the same rows, and so must not change them. It is no snapshot. */
  readonly sharing: Pick<Reader, 'read'> = {
    read: <Row>(name: string, params?: Params) =>
      this.gathering.join(name + JSON.stringify(params), undefined, () => this.read<Row>(name, params)),
  };
  private driver: Driver;
  private readonly ownBookmarks = new Bookmarks();

  constructor(
    private address: Address,
    readonly settings: Settings,
  ) {
    this.driver = openDriver(address);
  }

  /** The private server may come back on another port. */
  moveTo(address: Address): void {
    if (address.uri === this.address.uri) return;
    void this.driver.close();
    this.address = address;
    this.driver = openDriver(address);
  }

  read<Row>(name: string, params: Params = {}): Promise<Row[]> {
    return this.inSession('READ', (session) => rowsOf<Row>(this.timed(session, name, params)));
  }

  each<Row>(name: string, params: Params, onRow: (row: Row) => void): Promise<void> {
    return this.inSession('READ', (session) => consume(this.timed(session, name, params), onRow));
  }

  /** One statement that writes outside the resources: tokens, the audit log, the clock. */
  execute<Row>(name: string, params: Params = {}): Promise<Row[]> {
    return this.inSession('WRITE', (session) => rowsOf<Row>(this.timed(session, name, params)));
  }

  /** Marks what this process has written, for a client to show to another copy of the service. */
  bookmarks(): string[] {
    return this.ownBookmarks.all();
  }

  /** After this, reads see every write that any process has committed so far. Only the leader is sure to have them all. */
  async catchUp(): Promise<void> {
    await this.execute('graph/read-clock');
  }

  /**
   * Returns once the leader has reached a caller's bookmarks, which takes no time if they come from this graph. They
   * get a session of their own, so they cannot affect anyone else.
   */
  async reach(bookmarks: string[]): Promise<void> {
    const session = this.driver.session({
      database: this.address.database,
      defaultAccessMode: 'WRITE',
      bookmarks,
    });
    try {
      await rowsOf(this.timed(session, 'graph/read-clock', {}));
    } catch (error) {
      throw explain(error, this.settings);
    } finally {
      await session.close();
    }
  }

  async inSession<T>(
    mode: 'READ' | 'WRITE',
    work: (session: Session) => Promise<T>,
    { retry = true }: { retry?: boolean } = {},
  ): Promise<T> {
    // With bolt:// all sessions go to one server, and writes always go to the leader. Neither can be behind.
    const mayBeBehind = mode === 'READ' && this.address.uri.startsWith('neo4j');
    for (let attempt = 0; ; attempt++) {
      const session = this.driver.session({
        database: this.address.database,
        defaultAccessMode: mode,
        bookmarkManager: this.ownBookmarks.managerFor(mayBeBehind),
        fetchSize: 5000,
      });
      try {
        return await work(session);
      } catch (error) {
        if (isBookmarkTimeout(error)) await this.startAfresh();
        const delay = RETRY_DELAYS_MS[attempt];
        if (!retry || delay === undefined || !isTransient(error)) throw explain(error, this.settings);
        await sleep(delay);
      } finally {
        await session.close();
      }
    }
  }

  async close(): Promise<void> {
    await this.driver.close();
  }

  /** A server has not reached this process's bookmarks. It may have been restored, so the leader's state counts from now on. */
  private async startAfresh(): Promise<void> {
    this.ownBookmarks.forget();
    await this.catchUp();
  }

  private timed(session: Session, name: string, params: Params): Result {
    this.onQuery?.(name);
    const query = statement(name, params);
    const timeout = this.settings.FHIRTRACE_MAX_QUERY_SECONDS * 1000;
    return withoutStack(() => session.run(query, undefined, { timeout }));
  }
}
