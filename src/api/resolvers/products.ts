import { hasScopes, ownsSource, refusalOfBound } from '../../access/scopes';
import { groupBy, present, sortedBy } from '../../collections';
import { ledgerAsCsv } from '../../disclosure/ledger-to-csv';
import { withLastKnown } from '../../disclosure/people';
import { scopesFor, seesEveryone } from '../../disclosure/redact';
import { secondsOf } from '../../disclosure/trace-to-json';
import { UserError } from '../../errors';
import { personDetails } from '../../fhir/content/contact-details';
import { addressAt, contactPointsAt, humanName, timeAt } from '../../fhir/content/datatypes';
import { PRODUCT_TYPES, readProduct } from '../../fhir/content/product';
import { momentOf } from '../../graph/hierarchy';
import { inOrder, type PageArguments, pageRequest } from '../../graph/paging';
import type { Ref } from '../../graph/resources';
import { parseKey } from '../../model/keys';
import { perform } from '../../operations/operation';
import { donorsOfProducts } from '../../operations/traces';
import { isoTime } from '../../time/time';
import { chainTo } from '../../trace/answer/chain-from-start';
import { fateTotals } from '../../trace/answer/fate-totals';
import { expirySortKey, personSortKey, unitSortKey } from '../../trace/answer/sort-keys';
import type { TracedUnit } from '../../trace/answer/trace';
import { readPerson } from '../../trace/queries/read-people';
import { readResults } from '../../trace/queries/read-results';
import {
  readCustody,
  readNamingDonor,
  cachedStock,
  readUnits,
  type UnitCustody,
} from '../../trace/queries/read-units';
import { ProductSearch } from '../../trace/queries/search-products';
import type { Fate } from '../../trace/rules/uses/decide-fate';
import { connectionOf, paged, pagedRefs } from '../connection';
import type { Session } from '../context';
import type { Resolvers } from '../generated/resolvers';
import { revealPatients } from '../identity';
import { contentFields, isOwnUnit, loadLinked, loadStored, loadTyped } from '../loaders';
import type { Connection, Person, RevealedPatient } from '../models';
import { pathOf } from './locations';
import { resourceFields } from './resources';
import { areOnHold } from './units';

const ROLE_NAMES = { donor: 'DONOR', recipient: 'RECIPIENT', mentioned: 'MENTIONED' } as const;
const product = contentFields(readProduct);
const patient = contentFields((resource) => ({
  name: humanName(resource),
  birthDate: timeAt(resource, 'birthDate'),
  telecom: contactPointsAt(resource, 'telecom'),
  address: addressAt(resource),
}));
const unitsByFate = new WeakMap<TracedUnit[], Map<Fate, TracedUnit[]>>();

export function pagedUnits(
  units: TracedUnit[],
  { fate, ...page }: PageArguments & { fate?: Fate | null | undefined },
): Connection<TracedUnit> {
  // The grouping by fate is kept for as long as the list, so that each page of a cached trace does not repeat it.
  if (fate && !unitsByFate.has(units))
    unitsByFate.set(
      units,
      groupBy(units, (unit) => unit.fate),
    );
  return paged(fate ? (unitsByFate.get(units)?.get(fate) ?? []) : units, unitSortKey, page);
}

function loadCustody(session: Session, { records }: TracedUnit): Promise<UnitCustody> {
  return session.load('custody', records[0].key, (keys) => readCustody(session.graph, keys));
}

/** From one unit to the next, a bound caller could otherwise walk to all of them. */
async function followed(session: Session, product: Ref): Promise<Ref> {
  if (await isOwnUnit(session, product)) return product;
  throw refusalOfBound(session.caller, "Following another source's unit");
}

async function recordsOf(
  session: Session,
  { role, pseudonym, records, inRole = false }: Person,
): Promise<RevealedPatient[]> {
  if (!hasScopes(session.caller, scopesFor(session.caller, { role, inRole: true }))) return [];
  try {
    const person = records
      ? { role, pseudonym, records, inRole }
      : await readPerson(session, pseudonym, role);
    return await revealPatients(session, person);
  } catch (error) {
    // A pseudonym from the audit log may stand for nobody, since questions about unknown people are logged too.
    if (error instanceof UserError && error.code === 'NOT_FOUND') return [];
    throw error;
  }
}

export const productResolvers: Resolvers = {
  Query: {
    async product(_, { id }, { session }) {
      const ref = await loadTyped(session, id, ...PRODUCT_TYPES);
      return ref && (await isOwnUnit(session, ref)) ? ref : null;
    },
    async products(_, { filter, ...page }, { session: { graph, caller } }) {
      const asked = filter?.source?.split(',').map((name) => name.trim());
      if (asked?.some((name) => !ownsSource(caller, name)) || caller.sources?.length === 0)
        throw refusalOfBound(caller, "Listing another source's products");
      const source = filter?.source ?? caller.sources?.join(',');
      return connectionOf(
        await (await ProductSearch.prepare(graph, graph, { ...filter, source })).page(pageRequest(page)),
      );
    },
  },
  FateLedger: {
    open: ({ open }, args) => pagedUnits(open, args),
    csv: ({ open }, { fate }, { session }) =>
      ledgerAsCsv(
        session,
        open.filter((unit) => unit.fate === (fate ?? unit.fate)),
      ),
  },
  Product: {
    ...resourceFields,
    categories: product('categories'),
    async code(ref, _, context) {
      const [code, { session }] = [await product('code')(ref, _, context), context];
      const text = [code?.text, ...(code?.codings ?? []).map(({ display }) => display)].join(' ');
      const { source } = parseKey(ref.key);
      if (!code || seesEveryone(session.caller, source) || session.caller.sources?.includes(source))
        return code;
      const namesDonor = await session.load('names donor', JSON.stringify([ref.key, text]), (pairs) =>
        readNamingDonor(
          session.graph,
          pairs.map((pair) => JSON.parse(pair) as [string, string]),
        ),
      );
      return namesDonor
        ? { codings: code.codings.map((coding) => ({ ...coding, display: undefined })), text: undefined }
        : code;
    },
    status: product('status'),
    division: product('division'),
    expirationDate: product('expirationDate'),
    collected: product('collected'),
    storageTemperature: product('storageTemperature'),
    sourceEvents: async (ref, _, context) =>
      (await product('sourceEvents')(ref, _, context)).map(({ system, value = '' }) => ({ system, value })),
    processingFacilities: (ref, _, { session }) => loadLinked(session, ref, 'PROCESSING_FACILITY'),
    parents: async (ref, _, { session }) =>
      loadLinked(session, await followed(session, ref), 'PARENT_PRODUCT'),
    children: async (ref, page, { session }) =>
      pagedRefs(await loadLinked(session, await followed(session, ref), 'PARENT_PRODUCT', 'in'), page),
    unit: ({ key }, _, { session }) => session.load('unit', key, (keys) => readUnits(session, keys)),
    async donors(ref, page, { session }) {
      const donors = await session.load('donors', (await followed(session, ref)).key, (products) =>
        perform(session, 'Product.donors', donorsOfProducts, { products }),
      );
      return paged(inOrder(donors, personSortKey), personSortKey, page);
    },
  },
  TracedUnit: {
    id: ({ records }) => records[0].key,
    product: ({ records }) => records[0],
    expirationDate: ({ expiry }) => expiry,
    storageTemperature: ({ storage }) => storage,
    lastLocation: async (unit, _, { session }) => (await loadCustody(session, unit)).last,
    stays: async (unit, _, { session }) => (await loadCustody(session, unit)).stays,
    custodyGaps: async (unit, _, { session }) =>
      (await loadCustody(session, unit)).gaps.map(({ code, record }) => ({
        code,
        resourceId: record,
        person: undefined,
        detail: undefined,
      })),
    chain: (unit) => chainTo(unit),
  },
  TracedUnitEdge: {
    starts: ({ node }) => node.starts ?? [],
    inside: ({ node }) => node.inside,
    chain: ({ node }) => chainTo(node),
  },
  Stay: {
    location: ({ place }) => place,
    path: ({ place, at }, _, { session }) =>
      pathOf(session, place, at === undefined ? undefined : new Date(at).toISOString()),
    recordId: ({ record }) => record,
  },
  Presence: {
    location: ({ place }) => place,
    from: ({ from }) => isoTime(from),
    until: ({ until }) => isoTime(until),
    seconds: secondsOf,
  },
  Location: {
    async stock({ key }, { asOf }, { session }) {
      const at = momentOf(asOf) ?? Math.ceil(Date.now() / 1000) * 1000;
      return { held: await cachedStock(session, key, at) };
    },
  },
  Stock: {
    totals: ({ held }) => fateTotals(held),
    counts: ({ held }) =>
      sortedBy(
        groupBy(held, ({ code, description, fate }) => `${code ?? description} ${fate}`),
        ([key]) => key,
      ).map(([, units]) => ({ ...(units[0] as TracedUnit), count: units.length })),
    async units({ held }, { fate, component, onHold, orderBy, ...page }, { session }) {
      const some = held.filter(
        (unit) => unit.fate === (fate ?? unit.fate) && (!component || unit.component === component),
      );
      const holds = present(onHold) ? await areOnHold(session, some) : [];
      const sortKey = orderBy === 'EXPIRY' ? expirySortKey : unitSortKey;
      return paged(
        inOrder(
          some.filter((_, at) => holds[at] === (onHold ?? undefined)),
          sortKey,
        ),
        sortKey,
        page,
      );
    },
  },
  Person: {
    role: ({ role }) => ROLE_NAMES[role],
    patient: async (person, _, { session }) => (await recordsOf(session, person))[0],
    records: (person, _, { session }) => recordsOf(session, person),
    async results(person, _, { session }) {
      const [record] = person.role === 'donor' ? await recordsOf(session, person) : [];
      return record && session.load('results', record.key, (keys) => readResults(session, keys));
    },
    async details(person, _, { session }) {
      const records = await recordsOf(session, person);
      if (records.length === 0) return null;
      const contents = await Promise.all(records.map((record) => loadStored(session, record)));
      return withLastKnown(personDetails(contents.map((content) => content?.resource)), person.lastKnown);
    },
  },
  Patient: {
    ...resourceFields,
    name: patient('name'),
    birthDate: patient('birthDate'),
    telecom: patient('telecom'),
    address: patient('address'),
  },
};
