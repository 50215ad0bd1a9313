// The answer as it stood when a case was opened. It is stored whole, and cut down to each reader's scopes.
import { audit } from '../../access/audit';
import type { CallContext } from '../../access/call-context';
import { roleOfPseudonym } from '../../access/pseudonyms';
import { BOTH_IDENTITIES, ownsRecord } from '../../access/scopes';
import type { CaseHeader } from '../../cases/model/case';
import { ownSideOf } from '../../cases/own-part';
import { packOpening, unpackOpening } from '../../cases/store/cases';
import type { Graph } from '../../graph/graph';
import type { Trace } from '../../trace/answer/trace';
import { readNamingDonor } from '../../trace/queries/read-units';
import { redactTrace, type WholeTrace, wholeTrace } from '../redact-trace';
import type { PersonJson, RecipientJson, TraceJson } from '../trace-to-json';

export async function packOpeningTrace(graph: Graph, trace: Trace): Promise<string> {
  // With a reader it takes no snapshot, which would wait for ever if the caller has the write lock.
  return packOpening(await wholeTrace(graph, trace, graph));
}

/** Without `showsPeople` no audit record is written, so the caller must show none of the people. */
export async function readOpeningTrace(
  context: CallContext,
  { id, question, startPerson }: CaseHeader,
  { showsPeople = true } = {},
): Promise<TraceJson> {
  const stored = await unpackOpening<WholeTrace>(context.graph, id);
  const guarded = stored.guardsDonors ? stored : await withDonorsGuarded(context.graph, stored);
  const seen = context.caller.sources ? withPeopleParted(context, guarded) : guarded;
  const { json, revealed } = await redactTrace(context, seen, question, startPerson ? [startPerson] : []);
  if (showsPeople && revealed.length > 0)
    await audit(context, { action: 'IDENTITY', operation: 'case opening', detail: id, subjects: revealed });
  return json;
}

async function withDonorsGuarded(graph: Graph, stored: WholeTrace): Promise<WholeTrace> {
  const unsure = stored.whole.recipients.filter(({ exposure }) => exposure === 'POSSIBLE');
  const scopes = {
    ...stored.scopes,
    ...Object.fromEntries(unsure.map(({ pseudonym }) => [pseudonym, BOTH_IDENTITIES])),
  };
  const texts = stored.whole.units.flatMap(({ id, description }): [string, string][] =>
    description ? [[id, description]] : [],
  );
  const isNaming = await readNamingDonor(graph, texts);
  return replaced(
    { ...stored, scopes },
    texts.flatMap(([, text], at): [string, string][] => (isNaming[at] ? [[text, '']] : [])),
  );
}

/** The stored answer joined people across all sources, which a bound caller's own trace does not. */
function withPeopleParted(context: CallContext, stored: WholeTrace): WholeTrace {
  const renamed: [string, string][] = [];
  const isOwn = (key: string): boolean => ownsRecord(context.caller, { key });
  const sideOf = (
    { pseudonym, ids }: PersonJson,
    isEntitled: boolean,
  ): Pick<PersonJson, 'pseudonym' | 'ids'> => {
    const records = ids.map((key) => ({ key, type: 'Patient', resolved: true }));
    const side = ownSideOf(
      context,
      { role: roleOfPseudonym(pseudonym) ?? 'mentioned', pseudonym, records },
      isEntitled,
    );
    return { pseudonym: side.pseudonym, ids: side.records.map(({ key }) => key) };
  };
  const asStranger = (person: PersonJson): PersonJson => {
    const side = sideOf(person, false);
    renamed.push([person.pseudonym, side.pseudonym]);
    return { ...person, ids: side.ids };
  };
  const part = (person: RecipientJson, own: boolean): RecipientJson[] => {
    const exposures = person.exposures.filter(({ recordId }) => isOwn(recordId) === own);
    const bags = person.bags.filter(({ recordIds }) => recordIds.some(isOwn) === own);
    const exposure = exposures.some((each) => each.exposure === 'CONFIRMED') ? 'CONFIRMED' : 'POSSIBLE';
    return exposures.length > 0
      ? [{ ...person, ...sideOf(person, own), exposure, exposures, bags, chain: [] }]
      : [];
  };
  const { recipients, donors, others, joins } = stored.whole;
  const whole = {
    ...stored.whole,
    donors: donors.map(asStranger),
    others: others.map(asStranger),
    joins: joins.filter(({ person }) => !person),
    widerTraces: [],
  };
  const gaps = stored.gaps.map((gap) =>
    gap.resourceId ? gap : { ...gap, person: undefined, detail: undefined },
  );
  const parted = replaced({ ...stored, whole, gaps }, renamed);
  parted.whole.recipients = recipients.flatMap((person) =>
    person.ids.some(isOwn) && !person.ids.every(isOwn)
      ? [...part(person, true), ...part(person, false)]
      : { ...person, chain: [] },
  );
  return parted;
}

function replaced(stored: WholeTrace, pairs: [from: string, to: string][]): WholeTrace {
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  return JSON.parse(
    pairs.reduce((json, [from, to]) => json.replaceAll(inJson(from), () => to), JSON.stringify(stored)),
  ) as WholeTrace;
}
