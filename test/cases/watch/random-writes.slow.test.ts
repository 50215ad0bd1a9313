// A case that no write has marked must have the same trace as before. Otherwise it could miss a recipient for good.
import { Pseudonyms } from '../../../src/access/pseudonyms';
import { BOTH_IDENTITIES, unrestricted } from '../../../src/access/scopes';
import { readAccessState } from '../../../src/access/tokens';
import { openCase } from '../../../src/cases/open-case';
import { checkWaitingCases } from '../../../src/cases/watch/recheck';
import { packOpeningTrace } from '../../../src/disclosure/cases/opening-trace';
import { redactTrace, wholeTrace } from '../../../src/disclosure/redact-trace';
import { incidentQuestion, lookbackQuestion, relatedQuestion } from '../../../src/trace/queries/questions';
import { Tracer } from '../../../src/trace/queries/tracer';
import { Desk } from '../../support/cases';
import {
  deletion,
  location,
  patient,
  procedure,
  product,
  random,
  range,
  sighting,
  transport,
} from '../../support/fhir';
import { useService } from '../../support/service';
import { withChangingHolders } from '../../support/simulation/changing-holders';
import { withLateRecords } from '../../support/simulation/late-records';

const service = useService();
beforeEach(() => service.empty());
// The names of places are read when a case is, so a new one marks no case. The last test covers them.
const reader = { actor: 'test', scopes: new Set(BOTH_IDENTITIES) };

/** Opens the cases, makes each write, and compares. Returns how often a trace changed, and how often a case was left alone. */
async function watch(questions: any[], writes: (() => Promise<unknown>)[]) {
  const { graph } = service;
  const pseudonyms = new Pseudonyms((await readAccessState(graph)).secret);
  const answerTo = (question: any) =>
    new Tracer(graph).ask(pseudonyms, question).then(
      async (trace) => ({
        ...(
          await redactTrace(
            { graph, pseudonyms, caller: reader },
            await wholeTrace(graph, trace),
            question,
            [],
          )
        ).json,
        sources: [],
      }),
      (error) => error.code,
    );
  const cases = [];
  for (const question of questions) {
    const answer = await answerTo(question);
    if (answer === 'NOT_FOUND') continue;
    const { header } = await openCase(
      { graph, pseudonyms, caller: unrestricted('test') },
      { title: 'Invented', question },
      packOpeningTrace,
    );
    cases.push({ id: header.id, question, answer: JSON.stringify(answer) });
  }
  const counts = { changed: 0, unmarked: 0 };
  for (const [step, write] of writes.entries()) {
    await write();
    const marked = (
      await service.cypher('MATCH (n:Investigation) WHERE n.checkAt = 0 RETURN n.id AS id')
    ).map(({ id }) => id);
    for (const each of cases) {
      const answer = JSON.stringify(await answerTo(each.question));
      if (answer !== each.answer) counts.changed++;
      if (!marked.includes(each.id)) {
        counts.unmarked++;
        expect([step, each.question, JSON.parse(answer)]).toEqual([
          step,
          each.question,
          JSON.parse(each.answer),
        ]);
      }
      each.answer = answer;
    }
    await checkWaitingCases(graph);
  }
  return counts;
}

test.each([1, 2])(
  'late, broken and deleted records mark every lookback and traceback that they change (seed %i)',
  async (seed) => {
    const { bags, donations, writes } = await withLateRecords(service, seed);
    const questions = [
      ...range(4).map((n) => lookbackQuestion({ donor: `centre/Patient/donor-${n}` })),
      ...donations.slice(0, 2).map(({ number }) => lookbackQuestion({ sourceEvent: number })),
      ...bags
        .filter((bag) => bag.patient)
        .slice(0, 2)
        .map((bag) => relatedQuestion(`${bag.hospital}/Patient/${bag.patient}`)),
    ];
    const { changed, unmarked } = await watch(questions, writes);
    expect([changed > 40, unmarked > 100]).toEqual([true, true]);
  },
  600_000,
);

test('moves, counts, uses and changes of the hierarchy mark every incident that they change', async () => {
  const { int, pick, chance } = random(3);
  const places = range(6).map((n) => `p${n}`);
  const [unit, day] = [() => `u${int(8)}`, () => `2026-02-0${1 + int(9)}`];
  await service.load([
    ...places.map((key) => location(key)),
    ...range(8).map((n) => product(`u${n}`, { status: 'available' })),
    patient('a'),
  ]);
  const next = () =>
    pick([
      () => transport(`t${int(10)}`, chance(0.1) ? undefined : unit(), pick(places), pick(places), day()),
      () => transport(`r${int(2)}`, `Location/p${4 + int(2)}`, pick(places), `p${int(4)}`, day()),
      () => sighting(`s${int(4)}`, unit(), pick(places), undefined),
      () => ((n) => location(`p${n}`, chance(0.8) ? `p${int(n)}` : undefined))(1 + int(5)),
      () => procedure(`x${int(4)}`, 'a', unit(), { at: day() }),
      () => product(`child${int(3)}`, { parents: [unit()], status: 'available' }),
      () => deletion(`Transport/t${int(10)}`),
    ])();
  const { changed, unmarked } = await watch(
    places.slice(0, 4).map((key) => incidentQuestion(key, { start: '2026-02-04', end: '2026-02-06' })),
    range(90).map(() => () => service.import(next())),
  );
  expect([changed > 30, unmarked > 30]).toEqual([true, true]);
}, 600_000);

test('a case shows the names, places and holders of a new trace, through renames and moves', async () => {
  const [writes, desk] = [await withChangingHolders(service, 8), new Desk(service)];
  await desk.open({ lookback: { donor: 'bank/Patient/d' } });
  const seen = new Set<string>();
  for (const [step, write] of writes.entries()) {
    await write();
    const tasks = await desk.tasks();
    const { recall, recipients } = await service.get(`{ lookback(from: {donor: "bank/Patient/d"}) {
      recipients { nodes { person { details { name } } } }
      recall { units { nodes { id holder { name contact } lastLocation { path } } } } } }`);
    const traced = [
      ...recipients.nodes.map(({ person }) => [person.details.name]),
      ...recall.flatMap(({ units }) =>
        units.nodes.map(({ id, holder, lastLocation }) => [id, holder, lastLocation?.path ?? null]),
      ),
    ].sort();
    const shown = [
      ...tasks.filter(({ kind }) => kind === 'NOTIFY_RECIPIENT').map(({ person }) => [person.details.name]),
      ...tasks
        .filter(({ kind }) => kind === 'STOP_UNIT')
        .map(
          ({
            holder,
            bags: {
              nodes: [bag],
            },
          }) => [bag.unit, holder, bag.place],
        ),
    ].sort();
    expect([step, shown]).toEqual([step, traced]);
    seen.add(JSON.stringify(shown));
  }
  expect(seen.size).toBeGreaterThan(20);
});
