// Fetches the part of the graph that a trace needs, in as few round trips as it can.
import { chunks, ensure } from '../../collections';
import type { Reader } from '../../graph/connection/connection';
import type { Graph } from '../../graph/graph';
import { CUTS } from '../../labels/near-numbers';
import type { EdgeType } from '../../model/edges';
import type { Facts, JobFacts } from '../../model/facts';
import { mayChangeAnswer } from '../../model/families/people';
import { keyOfAny, senderKey } from '../../model/keys';
import { overLimit } from '../../settings';
import type { Edge, Node } from './node';

/** How much to fetch along with a node: all that lies downstream or upstream, its neighbourhood, or nothing. */
export type Reach = 'down' | 'up' | 'near' | 'row';

/** An identifier that has no other owner comes as its key alone. The rules need no edge to it. */
type EdgeRow = string | [type: EdgeType, key: string, properties: Partial<Edge> | null];
type NodeRow = [
  key: string,
  state: Node['state'],
  type: string | null,
  facts: string | null,
  target: string | null,
  firstSeen: number | null,
  name: string | null,
  out: EdgeRow[],
  into: EdgeRow[],
];

/** Only a statement's first record has more than `rows`. */
interface Fetched {
  rows: NodeRow[];
  spare: string[] | null;
  jobs: [key: string, facts: string][] | null;
}

type Limits = Pick<Graph, 'settings' | 'allowance'>;

const NO_EDGES: readonly Edge[] = [];
const NO_FACTS: Facts = {};
/**
 * At most this many starts of one fetch are followed all the way up or down. Each is a search of its own, so many
 * starts around one large pool would repeat its cost.
 */
const DEEP_STARTS = 32;
const KEYS_PER_FETCH = 20_000;
/** The keys of a source's own nodes, each as the texts before and after the source's name. */
const OF_SOURCE = [senderKey('\0'), keyOfAny('unit', '\0'), keyOfAny('donor', '\0')].map((key) =>
  key.split('\0'),
);

/**
 * The part of the graph that a trace has fetched. The rules read it as if it were the whole graph; a
 * node that is not here yet reads as empty and is noted, and the rules run again once it is fetched.
 * Cypher's traversal thus only decides how many rounds it takes, never what the answer is.
 */
export class Subgraph {
  private readonly nodes = new Map<string, Node>();
  private readonly wanted = new Map<Node, Reach>();
  private readonly names = new Map<string, string>();
  /**
   * Nodes that came unasked, or are known to be missing. One counts as read only when a rule asks for it, since a source's
   * own node changes daily, and would wake every case.
   */
  private readonly spare = new Map<string, NodeRow | undefined>();
  private jobRows: Fetched['jobs'] = null;
  private loaded = 0;

  private constructor(
    private readonly reader: Reader,
    private readonly graph: Limits,
    private readonly withJobs: boolean,
  ) {}

  /** Runs the rules, fetches what they missed, and repeats until they miss nothing. `withJobs` needs a snapshot or the lock. */
  static async run<T>(
    reader: Reader,
    graph: Limits,
    rules: (records: Subgraph) => T,
    { withJobs = false } = {},
  ): Promise<T> {
    const records = new Subgraph(reader, graph, withJobs);
    for (;;) {
      try {
        const result = rules(records);
        if (records.wanted.size === 0) return result;
      } catch (error) {
        // "Not found" may only mean "not fetched yet".
        if (records.wanted.size === 0) throw error;
      }
      await records.fetch();
    }
  }

  /** True while this run of the rules is only finding out what to fetch. */
  get incomplete(): boolean {
    return this.wanted.size > 0;
  }

  node(key: string, reach: Reach): Node {
    return this.need(this.stub(key), reach);
  }

  /** Returns the node. If it is not loaded yet, it reads as empty and is noted for the next fetch. */
  need(node: Node, reach: Reach): Node {
    if (node.state !== 'unloaded') return node;
    if (this.spare.has(node.key)) this.takeSpare(node);
    else if ((this.wanted.get(node) ?? 'row') === 'row') this.wanted.set(node, reach);
    return node;
  }

  /** The other ends of those edges that have this type. Any that is not loaded is noted for the next fetch. */
  ends(edges: readonly Edge[], type: EdgeType, reach: Reach): Node[] {
    return edges.filter((edge) => edge.type === type).map((edge) => this.need(edge.node, reach));
  }

  /** Those of the jobs that were unfinished at the first fetch which `matter`. The answer depends only on these. */
  jobs(matter: (job: JobFacts) => boolean): [key: string, job: JobFacts][] {
    const found = (this.jobRows ?? []).flatMap(([key, facts]): [string, JobFacts][] => {
      const { job } = JSON.parse(facts) as Facts;
      return job && matter(job) ? [[key, job]] : [];
    });
    this.reader.dependOn?.(found.map(([key]) => key));
    return found;
  }

  refusePast(count: number, what: string): void {
    const { settings } = this.graph;
    if (count <= settings.FHIRTRACE_MAX_TRACE_RECORDS) return;
    throw overLimit(`The number of ${what} in this trace`, settings, 'FHIRTRACE_MAX_TRACE_RECORDS');
  }

  private takeSpare(node: Node): void {
    const row = this.spare.get(node.key);
    this.reader.dependOn?.([node.key]);
    if (row) this.store(row);
    else node.state = 'missing';
  }

  private stub(key: string): Node {
    return ensure(this.nodes, key, () => ({
      key,
      state: 'unloaded',
      type: '',
      facts: NO_FACTS,
      target: undefined,
      firstSeen: undefined,
      name: undefined,
      doubt: undefined,
      out: NO_EDGES,
      in: NO_EDGES,
    }));
  }

  private async fetch(): Promise<void> {
    const wanted = [...this.wanted];
    this.wanted.clear();
    const { allowance } = this.graph;
    if (wanted.length > allowance.left) allowance.spend(wanted.length);
    for (const chunk of chunks(wanted, KEYS_PER_FETCH)) {
      const keys: Record<Reach, string[]> = { down: [], up: [], near: [], row: [] };
      for (const [node, reach] of chunk) {
        const isDeep = reach === 'down' || reach === 'up';
        if (node.state === 'unloaded')
          keys[isDeep && keys[reach].length >= DEEP_STARTS ? 'near' : reach].push(node.key);
      }
      // What was asked for counts too, since a key that is missing now may arrive. So may an identifier's second owner.
      const topics = Object.values(keys).flat();
      const asked = new Set(topics);
      for (const key of this.spare.keys()) if (asked.has(key)) this.spare.delete(key);
      const take = ({ rows, spare, jobs }: Fetched): void => {
        // The snapshot then starts again.
        if (jobs?.some((job) => !job.every(Boolean))) throw new Error('A job changed while it was read.');
        this.jobRows ??= jobs;
        allowance.spend(rows.length);
        for (const key of spare ?? []) if (!asked.has(key)) this.spare.set(key, undefined);
        for (const row of rows) {
          if (this.spare.has(row[0])) {
            this.spare.set(row[0], row);
            continue;
          }
          topics.push(row[0]);
          for (const edge of row[7]) if (typeof edge === 'string') topics.push(edge);
          this.store(row);
        }
      };
      const most = allowance.left < Infinity ? allowance.left + 1 : null;
      await this.reader.each(
        'trace/fetch',
        { ...keys, most, ofSource: OF_SOURCE, cuts: CUTS, withJobs: this.withJobs && !this.jobRows },
        take,
        () => topics.filter(mayChangeAnswer),
      );
      for (const [node] of chunk) if (node.state === 'unloaded') node.state = 'missing';
    }
  }

  private store([key, state, type, facts, target, firstSeen, name, out, into]: NodeRow): void {
    const node = this.stub(key);
    if (node.state !== 'unloaded') return;
    this.refusePast(++this.loaded, 'records');
    node.state = state;
    node.type = this.shared(type ?? '');
    node.facts = facts === null || facts === '{}' ? NO_FACTS : (JSON.parse(facts) as Facts);
    node.target = target ?? undefined;
    node.firstSeen = firstSeen ?? undefined;
    node.name = name ?? undefined;
    node.out = this.edges(out);
    node.in = this.edges(into);
    // Every rule then sees a table's record as it counts now.
    applyMarks(node);
  }

  private edges(rows: EdgeRow[]): readonly Edge[] {
    const edges = rows.filter((row) => typeof row !== 'string');
    if (edges.length === 0) return NO_EDGES;
    return edges.map(([name, key, properties]) => {
      const [type, node] = [this.shared(name), this.stub(key)];
      return properties ? { ...properties, type, node } : { type, node };
    });
  }

  /** Keeps one copy of each type's name. A large trace would otherwise hold a million. */
  private shared<Name extends string>(name: Name): Name {
    return ensure(this.names, name, () => name) as Name;
  }
}

/** With one of these a product takes its bag off the list to stop. */
const ENDING = ['applied', 'discarded', 'fractionated', 'processed'];

const isMark = ({ type }: Edge): boolean => type === 'VOIDS' || type === 'DOUBTS';

function applyMarks(node: Node): void {
  const mark = node.in.find(isMark);
  if (!mark) return;
  node.in = node.in.filter((edge) => !isMark(edge));
  const { facts } = node;
  const ends = ENDING.includes(facts.status ?? '');
  if (mark.type === 'VOIDS')
    node.facts = { ...facts, status: 'entered-in-error', pieces: undefined, updated: undefined };
  else if (node.state === 'held')
    [node.doubt, node.facts] = [
      mark.node.key,
      ends
        ? { ...facts, status: undefined, pieces: undefined }
        : facts.pieces?.as === 'transfused'
          ? { ...facts, pieces: { ...facts.pieces, count: 1 } }
          : facts,
    ];
}
