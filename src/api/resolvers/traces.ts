import { gapsFor, seesPlaces } from '../../disclosure/redact';
import { discloseTrace } from '../../disclosure/redact-trace';
import { traceAsCsv } from '../../disclosure/trace-to-csv';
import { inOrder, type SortKey } from '../../graph/paging';
import { printedLabel } from '../../labels/printed';
import * as traces from '../../operations/traces';
import { chainTo } from '../../trace/answer/chain-from-start';
import { gapMessage, gapParticulars } from '../../trace/answer/gap-text';
import { bagsOf, type ReceivedBag } from '../../trace/answer/received-bags';
import {
  edgeSortKey,
  gapSortKey,
  joinSortKey,
  nodeId,
  nodeSortKey,
  personSortKey,
  recipientSortKey,
} from '../../trace/answer/sort-keys';
import {
  type BagUse,
  type Party,
  type PartyAt,
  readContacts,
  readUseSites,
  useOfBag,
  type UseSite,
} from '../../trace/queries/read-parties';
import { readRecall } from '../../trace/queries/recall';
import { readWhereabouts } from '../../trace/queries/whereabouts';
import { GAP_MESSAGES } from '../../trace/rules/gap-codes';
import type { SharedSource } from '../../trace/walks/common-sources';
import { diagramOf } from '../../trace/answer/diagram';
import { paged } from '../connection';
import { Session } from '../context';
import type { Resolvers } from '../generated/resolvers';
import { operationField } from '../guard';
import { pagedUnits } from './products';

/** A shared pool explains its donors and donations, so it comes before them. */
const SOURCE_RANK = { unit: 0, person: 1, event: 2 };
const sharedSortKey = ({ node, recipients, possibleRecipients }: SharedSource): SortKey => [
  -recipients.length,
  `${String(possibleRecipients.length).padStart(6, '0')} ${SOURCE_RANK[node.kind]} ${nodeId(node)}`,
];

/** Undefined for a caller who may not see places. */
async function loadSite(session: Session, bag: ReceivedBag): Promise<UseSite | undefined> {
  if (!seesPlaces(session.caller)) return undefined;
  return session.load('use site', JSON.stringify(useOfBag(bag)), (uses) =>
    readUseSites(
      session.graph,
      uses.map((each) => JSON.parse(each) as BagUse),
    ),
  );
}

function loadContact(session: Session, site: PartyAt): Promise<Party> {
  return session.load('contact', JSON.stringify(site), (sites) =>
    readContacts(
      session.graph,
      sites.map((each) => JSON.parse(each) as PartyAt),
    ),
  );
}

export const traceResolvers: Resolvers = {
  Query: {
    traceStarts: operationField(traces.traceStarts),
    lookback: operationField(traces.lookback),
    lookbackFromAll: operationField(traces.lookbackFromAll),
    traceback: operationField(traces.traceback),
    relatedExposures: operationField(traces.relatedExposures),
    commonSources: operationField(traces.commonSources),
    locationIncident: operationField(traces.incident),
    fateLedger: operationField(traces.fateLedger),
  },
  Trace: {
    starts: ({ asked }) => asked,
    complete: ({ gaps }) => gaps.length === 0,
    gaps: (trace, page, { session }) => paged(gapsFor(session.caller, trace.gaps), gapSortKey, page),
    units: ({ units }, args) => pagedUnits(units, args),
    recipients: ({ recipients }, page) => paged(recipients, recipientSortKey, page),
    donors: ({ donors }, page) => paged(donors, personSortKey, page),
    joins: ({ joins }, page) => paged(joins, joinSortKey, page),
    nodes: (trace, page) => paged(diagramOf(trace).nodes, nodeSortKey, page),
    edges: (trace, page) => paged(diagramOf(trace).edges, edgeSortKey, page),
    recall: ({ units }, _, { session }) => readRecall(session.graph, units),
    csv: async (trace, _, { session }) =>
      traceAsCsv(
        await discloseTrace(session, { action: 'EXPORT', operation: 'Trace.csv', detail: '' }, trace),
      ),
  },
  RecallGroup: { units: ({ units }, page) => pagedUnits(units, page) },
  TracedUnit: {
    printedLabel: ({ label }) => label && printedLabel(label),
    async holder({ records: [{ key }] }, _, { session }) {
      const { holder, place } = await session.load('whereabouts', key, (keys) =>
        readWhereabouts(session.graph, undefined, keys),
      );
      return loadContact(session, { party: holder, place: place?.key });
    },
  },
  SourceEvent: { printed: ({ value }) => printedLabel(value) },
  TraceStart: { found: ({ isMissing }) => !isMissing },
  Recipient: {
    starts: ({ person }) => person.starts ?? [],
    chain: ({ person }) => chainTo(person),
    bags: bagsOf,
  },
  ReceivedBag: {
    unit: ({ material }) => (material.kind === 'unit' ? material : null),
    sourceEvent: ({ material }) => (material.kind === 'event' ? material : null),
    recordIds: ({ records }) => records,
    async hospital(bag, _, { session }) {
      const site = await loadSite(session, bag);
      return site && loadContact(session, { party: site.party, place: site.ward?.key });
    },
    ward: async (bag, _, { session }) => (await loadSite(session, bag))?.ward?.name,
  },
  Party: { id: ({ key }) => key },
  UnitExposure: {
    unit: ({ material }) => (material.kind === 'unit' ? material : null),
    sourceEvent: ({ material }) => (material.kind === 'event' ? material : null),
    recordId: ({ record }) => record,
  },
  Gap: {
    message: (gap, _, { session }) => gapMessage(gap, seesPlaces(session.caller)),
    advice: ({ code }) => GAP_MESSAGES[code],
    particulars: (gap, _, { session }) => gapParticulars(gap, seesPlaces(session.caller)) || null,
  },
  TraceNode: {
    id: nodeId,
    kind: (node) =>
      node.kind === 'unit'
        ? 'UNIT'
        : node.kind === 'event'
          ? 'SOURCE_EVENT'
          : node.role === 'donor'
            ? 'DONOR'
            : 'RECIPIENT',
    unit: (node) => (node.kind === 'unit' ? node : null),
    sourceEvent: (node) => (node.kind === 'event' ? node : null),
    person: (node) => (node.kind === 'person' ? node : null),
  },
  TraceEdge: { onChain: (edge) => edge.to.reachedBy === edge || edge.from.reachedBy === edge },
  CommonSources: {
    sources: ({ sources }, page) => paged(inOrder(sources, sharedSortKey), sharedSortKey, page),
  },
  SharedSource: { recipientCount: ({ recipients }) => recipients.length },
};
