// Makes the paper of a case.
import type { CallContext } from '../../access/call-context';
import { hasScopes, ownsRecord, requireScopes } from '../../access/scopes';
import type { Case, CaseHeader, PaperName } from '../../cases/model/case';
import { parseTaskId, type Task } from '../../cases/model/task';
import { readCurrent } from '../../cases/read-current';
import { taskOf } from '../../cases/store/cases';
import { readOffice } from '../../cases/store/office';
import { readSiteText } from '../../cases/store/site-texts';
import { askAgain, isNoAnswer } from '../../cases/watch/ask-again';
import { present } from '../../collections';
import { UserError } from '../../errors';
import { MEDIA_TYPES } from '../../tables/output/write-table';
import { checkTimeZone } from '../../time/time-zone';
import type { Question } from '../../trace/answer/question';
import type { Trace } from '../../trace/answer/trace';
import { Tracer } from '../../trace/queries/tracer';
import { caseToJson } from '../cases/case-view';
import { readOpeningTrace } from '../cases/opening-trace';
import { withPresentNames } from '../cases/present-names';
import { DRILL_NOTICE } from '../cases/task-words';
import { seesPlaces } from '../redact';
import { sourcesJsonFor } from '../redact-trace';
import { traceAsCsv } from '../trace-to-csv';
import { readSourcesJson } from '../trace-to-json';
import { callList } from './call-list';
import { finalReport } from './final-report';
import { holderWorkbook } from './holder-workbook';
import { letters } from './letters';

export interface PaperRequest {
  id: string;
  paper: PaperName;
  /** The number or id of a task: the organization of a workbook, or the one addressee of a letter. */
  task?: string | undefined;
  template?: string | undefined;
  /** The zone in which times are printed. UTC without one. */
  timeZone?: string | undefined;
}

export interface Paper {
  /** Made of the case's reference, and never of its title. */
  fileName: string;
  mediaType: string;
  /** Bytes that come from another thread are no Buffer. */
  content: string | Uint8Array;
}

const PAPER_TYPES = { html: 'text/html; charset=utf-8', csv: MEDIA_TYPES.csv, xlsx: MEDIA_TYPES.xlsx };

export async function makePaper(context: CallContext, request: PaperRequest): Promise<Paper> {
  const stored = await readCurrent(context, request.id);
  const theCase = { ...stored, tasks: await withPresentNames(context.graph, stored.tasks) };
  const task = request.task === undefined ? undefined : taskIn(theCase, request.task);
  const [name, format, content] = await contentOf(context, theCase, request, task);
  return {
    fileName: `${[theCase.header.isDrill && 'DRILL', theCase.header.id, name, task?.number].filter(present).join('-')}.${format}`,
    mediaType: PAPER_TYPES[format],
    content,
  };
}

export async function traceOfCase(
  { graph, pseudonyms, caller }: CallContext,
  header: CaseHeader,
): Promise<Trace> {
  const view = caller.sources && { within: caller.sources, isOfCase: true };
  const ask = (question: Question): Promise<Trace> =>
    new Tracer(graph).ask(pseudonyms, { ...question, ...view });
  const trace = await askAgain(header, ask);
  // For a bound caller the start person falls into two, and the units may be those of the other half.
  const isOwn = (key: string): boolean => ownsRecord(caller, { key });
  const other = header.startPerson?.records.find(({ key }) => isOwn(key) !== isOwn(trace.question.text));
  return other && trace.units.length === 0 ? ask({ ...trace.question, text: other.key }) : trace;
}

async function contentOf(
  context: CallContext,
  theCase: Case,
  { paper, template = 'recipient', timeZone = 'UTC' }: PaperRequest,
  task: Task | undefined,
): Promise<[name: string, format: keyof typeof PAPER_TYPES, content: Paper['content']]> {
  const { graph, caller } = context;
  const { header } = theCase;
  checkTimeZone(timeZone);
  if (paper === 'letters')
    return [
      `letters-${template}`,
      'html',
      await letters(context, theCase, await readSiteText(graph, 'letter', template), task, timeZone),
    ];
  if (paper === 'workbook') {
    requireScopes(caller, ['directory'], "An organization's workbook");
    if (task?.kind !== 'TELL_HOLDER' || !task.subject.party) {
      const numbers = theCase.tasks
        .filter(({ kind, subject }) => kind === 'TELL_HOLDER' && !subject.followUp)
        .map(({ number }) => number);
      throw new UserError(
        'BAD_INPUT',
        `A workbook is for one organization. Give the number of its task: ${numbers.join(', ') || 'this case has none'}.`,
      );
    }
    return [paper, 'xlsx', await holderWorkbook(context, theCase, task, task.subject.party)];
  }
  if (task) throw new UserError('BAD_INPUT', 'Only a workbook or a letter is for one task.');
  if (paper === 'opening') {
    requireScopes(caller, ['trace'], 'The answer at the opening');
    const json = await readOpeningTrace(context, header);
    return [
      paper,
      'csv',
      traceAsCsv(header.isDrill ? { ...json, question: `${DRILL_NOTICE} ${json.question}` } : json),
    ];
  }
  const json = await caseToJson(context, `case ${paper}`, theCase);
  if (paper === 'call-list') return [paper, 'csv', callList(json)];
  // The report takes only counts and sources from the opening, and names nobody from it.
  const opening = await readOpeningTrace(context, header, { showsPeople: false });
  const trace = await traceOfCase(context, header).catch((error: unknown) => {
    if (!isNoAnswer(error)) throw error;
  });
  const now = trace
    ? {
        gaps: trace.gaps.length,
        sources: sourcesJsonFor(caller, await readSourcesJson(graph, trace.sources)),
      }
    : undefined;
  return [
    paper,
    'html',
    finalReport({
      json,
      opening,
      present: now,
      events: header.events,
      printedBy: caller.actor,
      showsPlaces: seesPlaces(caller),
      showsResults: hasScopes(caller, ['recipient-identity']),
      office: await readOffice(context),
      isPart: caller.sources !== undefined,
      timeZone,
    }),
  ];
}

function taskIn(theCase: Case, given: string): Task {
  const { id } = theCase.header;
  const { caseId, number } = parseTaskId(given.includes('/') ? given : `${id}/${given}`);
  if (caseId.toUpperCase() !== id) throw new UserError('BAD_INPUT', `That task is not one of ${id}.`);
  return taskOf(theCase, number);
}
