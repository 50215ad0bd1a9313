// The fields of cases and their tasks.
import { requireScopes } from '../../access/scopes';
import { type Alert, ALERT_PREFIX, ALERT_READERS } from '../../alerts/alert';
import { readAlerts } from '../../alerts/read-alerts';
import { matchScan } from '../../cases/match-scan';
import { type Case, type CaseHeader, isCaseReference, isInCharge } from '../../cases/model/case';
import { isOwnToHospital, parseSchedule } from '../../cases/model/schedule';
import { isOpenTask } from '../../cases/model/task';
import { timingsOf } from '../../cases/model/timings';
import { readOwnPart } from '../../cases/own-part';
import { findCurrent, readCurrentTotals } from '../../cases/read-current';
import { readOffice } from '../../cases/store/office';
import { readSiteTexts } from '../../cases/store/site-texts';
import { present, sortedBy } from '../../collections';
import { caseQuestion, type CaseSummary, summaryOf, viewChanges } from '../../disclosure/cases/case-view';
import { readOpeningTrace } from '../../disclosure/cases/opening-trace';
import { type TaskView, viewTasks } from '../../disclosure/cases/task-view';
import { revealPeople } from '../../disclosure/people';
import { inOrder, type PageArguments, pageRequest } from '../../graph/paging';
import { openCaseOfAlert } from '../../operations/alerts';
import * as cases from '../../operations/cases';
import { perform } from '../../operations/operation';
import { connectionOf, paged, withNodes } from '../connection';
import type { Context, Session } from '../context';
import { asUserErrors } from '../errors';
import type { Resolvers } from '../generated/resolvers';
import { operationField } from '../guard';
import { loadKept } from '../loaders';
import type { CaseResult, Connection } from '../models';
import { lookUp, typeNameOf } from './resources';

const TEXT_KIND_NAMED = { SCHEDULE: 'schedule', LETTER: 'letter' } as const;
async function payloadOf(work: Promise<cases.CaseChanged>): Promise<CaseResult> {
  return work.then((done) => ({ ...done, userErrors: [] }), asUserErrors);
}

async function caseOrTask(session: Session, id: string): Promise<CaseHeader | TaskView | undefined> {
  const [reference = '', number] = id.trim().split('/');
  const found = await perform(session, 'node', cases.findCase, { id: reference });
  if (!found || number === undefined) return found;
  const { header, tasks } = await readOwnPart(session, found.id);
  const wanted = tasks.filter((task) => task.number === Number(number));
  return (await viewTasks(session.graph, session.caller, header, wanted))[0];
}

async function alertWith(session: Session, id: string): Promise<Alert | undefined> {
  if (!ALERT_READERS.some((scope) => session.caller.scopes.has(scope)))
    requireScopes(session.caller, ['trace'], 'An alert');
  return (await readAlerts(session, { id }))[0];
}

function loadCase(session: Session, { id }: CaseHeader): Promise<Case> {
  return session.load('case', id, (ids) => Promise.all(ids.map((each) => readOwnPart(session, each))));
}

/** The fields that a case's summary answers as they are. */
function fromSummary(...names: (keyof CaseSummary)[]): Resolvers['Investigation'] {
  return Object.fromEntries(
    names.map((name) => [
      name,
      (header: CaseHeader, _: unknown, { session }: Context) => summaryOf(session.caller, header)[name],
    ]),
  );
}

/** For a list whose rows have no key. `rankOf` turns a row's index into its place in the order. */
function pagedByIndex<Row>(
  rows: Row[],
  args: PageArguments,
  rankOf = (index: number): number => index,
): Connection<Row> {
  const ranked = inOrder([...rows.entries()], ([index]) => [rankOf(index), '']);
  const page = paged(ranked, ([index]) => [rankOf(index), ''], args);
  return withNodes(
    page,
    page.nodes.map(([, row]) => row),
  );
}

export const caseResolvers: Resolvers = {
  Query: {
    node: (_, { id }, { session }) =>
      id.startsWith(ALERT_PREFIX)
        ? alertWith(session, id)
        : isCaseReference(id)
          ? caseOrTask(session, id)
          : lookUp(session, id, (key) => loadKept(session, key)),
    investigation: operationField(cases.findCase),
    investigations: operationField(cases.listCases, async (run, { status, ...page }) =>
      connectionOf(await run({ status: status ?? undefined, page: pageRequest(page) })),
    ),
    investigationTotals: (_, __, { session }) => readCurrentTotals(session),
    investigationRevision: async (_, { id }, { session }) => (await findCurrent(session, id))?.revision,
    office: (_, __, { session }) => readOffice(session),
    siteTexts: (_, { kind }, { session }) => readSiteTexts(session.graph, TEXT_KIND_NAMED[kind]),
  },
  Mutation: {
    openInvestigation: operationField(cases.openCase, (run, { input }) => payloadOf(run(input))),
    openInvestigationFromAlert: operationField(openCaseOfAlert, (run, args) => payloadOf(run(args))),
    recordStep: operationField(cases.recordStep, (run, args) => payloadOf(run(args))),
    recordSteps: operationField(cases.recordSteps, (run, args) => payloadOf(run(args))),
    addInvestigationStarts: operationField(cases.addStarts, (run, args) => payloadOf(run(args))),
    recordEvent: operationField(cases.recordEvent, (run, args) => payloadOf(run(args))),
    closeInvestigation: operationField(cases.closeCase, (run, args) => payloadOf(run(args))),
    setOffice: operationField(cases.changeOffice),
    setSiteText: operationField(cases.changeSiteText, (run, args) =>
      run({ ...args, kind: TEXT_KIND_NAMED[args.kind] }),
    ),
  },
  Node: {
    __resolveType: (node) =>
      'resolved' in node
        ? typeNameOf(node)
        : 'progress' in node
          ? 'Investigation'
          : 'raisedAt' in node
            ? 'Alert'
            : 'Task',
  },
  InvestigationPayload: {
    investigation: ({ header }) => header,
    task: async ({ header, task }, _, { session }) =>
      header && task && (await viewTasks(session.graph, session.caller, header, [task]))[0],
  },
  Investigation: {
    ...fromSummary('title', 'titleWithheld', 'reason', 'reasonWithheld', 'status', 'openedAt', 'events'),
    ...fromSummary('taskCount', 'openTasks', 'overdueTasks', 'nextDue', 'changedAt', 'gapCount'),
    ...fromSummary('upToDate', 'closings', 'mayClose', 'drill'),
    takesStarts: (header, _, { session }) =>
      header.question.kind === 'lookback' && isInCharge(session.caller, header),
    timings: async (header, _, { session }) => timingsOf(await loadCase(session, header)),
    revision: ({ revision = 0 }) => revision,
    async question(header, _, { session }) {
      const { id, startPerson } = header;
      const named = await revealPeople(session, 'question', id, [startPerson]);
      return caseQuestion(session, header, startPerson && named(startPerson));
    },
    openingTrace: (header, _, { session }) => readOpeningTrace(session, header),
    trace: operationField(cases.traceCase, (run, _, header) => run({ id: header.id, header })),
    donors: ({ donors }, page) =>
      paged(
        sortedBy(donors, ({ pseudonym }) => pseudonym),
        ({ pseudonym }) => [0, pseudonym],
        page,
      ),
    async tasks(parent, { kind, open, ...args }, { session }) {
      const { header, tasks } = await loadCase(session, parent);
      const wanted = tasks.filter(
        (task) => task.kind === (kind ?? task.kind) && (!present(open) || isOpenTask(task) === open),
      );
      const page = paged(wanted, ({ number }) => [number, ''], args);
      return withNodes(page, await viewTasks(session.graph, session.caller, header, page.nodes));
    },
    async scan(parent, { label }, { session }) {
      const theCase = await loadCase(session, parent);
      const { tasks, ...match } = await matchScan(session.graph, theCase, label);
      return {
        ...match,
        tasks: await viewTasks(session.graph, session.caller, theCase.header, tasks),
      };
    },
    changes: async (parent, page, { session }) =>
      pagedByIndex(viewChanges(await loadCase(session, parent)), page, (index) => -index),
  },
  Task: { bags: ({ bags }, page) => pagedByIndex(bags, page) },
  Schedule: {
    events: (schedule) =>
      Object.entries(schedule.events).map(([name, description]) => ({
        name,
        description,
        isOwnToHospital: isOwnToHospital(schedule, name),
      })),
  },
  SiteText: { schedule: ({ kind, name, text }) => (kind === 'schedule' ? parseSchedule(name, text) : null) },
};
