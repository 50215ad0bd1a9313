// The tables of rules run on records in memory, which takes a few milliseconds a row.
// With FHIRTRACE_TEST_ON_NEO4J they run through the real server, as CI also does.
import { parse, valueFromASTUntyped } from 'graphql';
import { Readable } from 'node:stream';
import { Pseudonyms } from '../../src/access/pseudonyms';
import { readStream } from '../../src/formats/read';
import { draftOf } from '../../src/ingest/entries/entry-to-draft';
import { applyDrafts } from '../../src/ingest/write/apply-drafts';
import { NO_CONVENTIONS } from '../../src/model/conventions';
import { Allowance } from '../../src/graph/allowance';
import { fileLimits, readSettings } from '../../src/settings';
import { gapMessage } from '../../src/trace/answer/gap-text';
import { lookbackQuestion, tracebackQuestion } from '../../src/trace/queries/questions';
import { Tracer } from '../../src/trace/queries/tracer';
import { MemoryGraph } from './memory-graph';
import { type Service, useService } from './service';

export type Records = Pick<Service, 'empty' | 'get'> & {
  load(resources: object[], source?: string): unknown;
};

const settings = readSettings({});
const QUESTIONS = {
  lookback: ({ from, collected, coComponents }) => lookbackQuestion(from, collected, coComponents),
  traceback: ({ from, applied }) => tracebackQuestion(from, applied),
};
const withIds = (traced) => traced && { ...traced, records: traced.records.map(({ key }) => ({ id: key })) };

class RecordsInMemory implements Records {
  private graph: any = new MemoryGraph();

  async empty() {
    this.graph = new MemoryGraph();
  }

  async load(resources: object[], source?: string) {
    const text = resources.map((each) => JSON.stringify(each)).join('\n');
    const drafts: any[] = [];
    for await (const event of readStream('test', Readable.from([Buffer.from(text)]), {
      limits: fileLimits(settings),
    }))
      if (event.kind === 'entry')
        drafts.push(draftOf(event, { source, conventionsOf: () => NO_CONVENTIONS }));
    const { decisions } = await applyDrafts(this.graph, drafts);
    expect([...decisions.values()].flatMap(({ rejection }) => rejection ?? [])).toEqual([]);
  }

  /** Takes a query for a lookback or a traceback, and gives the fields that the tables read, whichever it selects. */
  async get(query: string, variables: any = {}) {
    const [field] = (parse(query).definitions[0] as any).selectionSet.selections;
    const args = field.arguments.map(({ name, value }) => [
      name.value,
      valueFromASTUntyped(value, variables),
    ]);
    const question = QUESTIONS[field.name.value](Object.fromEntries(args));
    const trace = await new Tracer({ settings, allowance: new Allowance(Infinity) } as any).askWith(
      this.graph,
      new Pseudonyms('00'),
      question,
    );
    return {
      complete: trace.gaps.length === 0,
      totals: trace.totals,
      sources: trace.sources.map((name) => ({ name })),
      recall: [{ units: { totalCount: trace.units.filter(({ toStop }) => toStop).length } }],
      units: { nodes: trace.units.map(withIds) },
      recipients: { nodes: trace.recipients.map((each) => ({ ...each, person: withIds(each.person) })) },
      donors: { nodes: trace.donors.map(withIds) },
      gaps: {
        nodes: trace.gaps.map((gap) => ({
          ...gap,
          message: gapMessage(gap, true),
          person: withIds(gap.person),
        })),
      },
    };
  }
}

/** Records for the tests of one file. A file that has a server anyway passes it. */
export function useRecords(service?: Service): Records {
  return process.env.FHIRTRACE_TEST_ON_NEO4J ? (service ?? useService()) : new RecordsInMemory();
}
