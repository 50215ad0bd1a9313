// Stands in for Neo4j under the real mapping and the real rules, for tables of records that each come once.
// It answers only the statements that those need, and throws at any other. CI runs the same tables on Neo4j.
import { EDGE_LISTS } from '../../src/model/edges';
import { LABEL_LISTS } from '../../src/model/families/all-types';

const COLUMNS = ['key', 'json', 'hash', 'terms', 'facts', 'name', 'parent', 'tag', 'origin', 'year'];
const STATES = { Resource: 'held', Indirect: 'indirect', Unheld: 'unheld', Earlier: 'earlier' };
const NEVER_FETCHED = ['NAMES', 'KNOWN_AS', 'DOUBTS', 'VOIDS', 'KEEPS'];
/** With no sources' settings, cases, merges or origins, these find and change nothing. */
const IDLE =
  /^(sources\/(settings|note-events|origins)|cases\/(any|touch)|ingest\/(forward-edges|mark-events|read-parents))$/;

const unpacked = ({ text, end }): string[] => text.split(end).slice(0, -1);
const present = (values = {}) =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value != null));
const isAny = (node, labels: readonly string[]) => labels.some((label) => node.labels.includes(label));

export class MemoryGraph {
  readonly topics = { add: () => undefined };
  private readonly nodes = new Map<string, any>();

  namingTopics = (writes: () => unknown) => writes();
  write = (name: string, params) => this.read(name, params);
  change = async (name: string, rows: unknown[]) => (rows.length > 0 ? this.read(name, { rows }) : []);
  each = async (name: string, params, onRow) => (await this.read(name, params)).forEach((row) => onRow(row));

  async read(name: string, params: any = {}): Promise<any[]> {
    if (IDLE.test(name)) return [];
    if (!this.statements[name]) throw new Error(`This test needs Neo4j, for ${name}.`);
    return this.statements[name](params) ?? [];
  }

  private readonly statements = {
    'ingest/read-summaries': ({ keys }) => [
      {
        nodes: unpacked(keys).flatMap((key, place) => {
          const node = this.nodes.get(key);
          return node ? [[place, node.hash ?? null, node.origin ?? null, node.base, node.aliases]] : [];
        }),
      },
    ],
    'graph/merge-placeholders': ({ rows }) =>
      rows.forEach(({ key, labels, properties }) => this.merge(key, labels, properties)),
    'ingest/create-all': ({ nodes, rests, others, edges, now }) => {
      const created = nodes.flatMap(({ labels, source, type, cells }) => {
        const all = unpacked(cells);
        return Array.from({ length: all.length / 12 }, (_, row) => {
          const values = Object.fromEntries(COLUMNS.map((name, at) => [name, all[row * 12 + at] || null]));
          return this.merge(values.key!, labels, { ...values, source, type, firstSeen: now });
        });
      });
      for (const [place, rest] of rests) Object.assign(created[place], rest);
      const all = [...created, ...unpacked(others).map((key) => this.merge(key))];
      for (const { type, properties, ends } of edges) {
        const places = unpacked(ends);
        for (let at = 0; at < places.length; at += 2)
          this.link(all[places[at]], type, all[places[at + 1]], properties);
      }
    },
    // A stored reference is never pointed elsewhere, so its target has to come with it or before it.
    'ingest/any-indirect': () => [],
    'ingest/find-indirect': () => [],
    'ingest/save-indirect': ({ rows }) =>
      rows.forEach(({ key, labels, properties, target, identifiers, byNumber }) => {
        if (this.nodes.has(key)) return;
        const reference = this.merge(key, ['Indirect', ...labels], { ...properties, target });
        for (const each of identifiers)
          this.link(reference, 'IDENTIFIED_BY', this.merge(each), {
            byNumber: byNumber.includes(each) || null,
          });
      }),
    'ingest/find-owners': ({ rows }) =>
      rows.flatMap(({ source, prefix }) =>
        this.startingWith(prefix).flatMap((identifier) =>
          identifier.in
            .filter(({ type }) => ['IDENTIFIED_BY', 'KNOWN_AS', 'BIOLOGICAL_SOURCE_EVENT'].includes(type))
            .filter(({ from, properties }) => !properties?.element && from.source === source && from.hash)
            .filter(({ from }) => !from.key.includes('#'))
            .map(({ from, type }) => ({
              owner: from.key,
              identifier: identifier.key,
              asEvent: type === 'BIOLOGICAL_SOURCE_EVENT',
            })),
        ),
      ),
    'trace/find-identifiers': ({ rows }) =>
      rows.flatMap(({ prefix, exact }) =>
        this.startingWith(prefix).filter(({ key }) => !exact || key === prefix),
      ),
    // Nothing is fetched ahead, so a rule that reads a node without asking for it fails here.
    'trace/fetch': (keys: Record<string, string[]>) => [
      {
        rows: Object.values(keys)
          .flat()
          .flatMap((key) => (this.nodes.has(key) ? [this.row(this.nodes.get(key))] : [])),
      },
    ],
  };

  private merge(key: string, labels: string[] = [], properties = {}) {
    if (!this.nodes.has(key)) this.nodes.set(key, { ...present(properties), key, labels, out: [], in: [] });
    return this.nodes.get(key);
  }

  private link(from, type: string, to, given?: object) {
    const properties = present(given);
    const edge = { from, type, to, properties: Object.keys(properties).length > 0 ? properties : null };
    from.out.push(edge);
    to.in.push(edge);
  }

  private startingWith(prefix: string) {
    return [...this.nodes.values()].filter(({ key }) => key.startsWith(prefix));
  }

  /** A node as cypher/trace/fetch.cypher returns it. */
  private row(node) {
    const isFetched = ({ type }) =>
      type === 'ITEM'
        ? isAny(node, LABEL_LISTS.STOCK_RECORD_LABELS) || node.out.some((edge) => edge.type === 'SUBJECT')
        : type === 'MENTIONS'
          ? !isAny(node, LABEL_LISTS.STOCK_LIST_LABELS)
          : !NEVER_FETCHED.includes(type);
    const isLone = ({ type, to }) =>
      type === 'IDENTIFIED_BY' && !isAny(node, ['Indirect']) && to.in.length === 1;
    return [
      node.key,
      Object.entries(STATES).find(([label]) => node.labels.includes(label))?.[1] ?? 'absent',
      ...['type', 'facts', 'target', 'firstSeen', 'name'].map((name) => node[name] ?? null),
      node.out
        .filter(isFetched)
        .map((edge) => (isLone(edge) ? edge.to.key : [edge.type, edge.to.key, edge.properties])),
      node.in
        .filter(({ type }) => EDGE_LISTS.INCOMING_EDGES.includes(type))
        .map(({ type, from, properties }) => [type, from.key, properties]),
    ];
  }
}
