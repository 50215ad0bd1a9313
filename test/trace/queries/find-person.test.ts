import { id, patient, procedure, product } from '../../support/fhir';
import { useService } from '../../support/service';

const service = useService();
const person = (key: string, number: string, given: string, family: string, birthDate?: string) =>
  patient(key, { identifier: [id('urn:mrn', number)], name: [{ given: [given], family }], birthDate });

beforeAll(() =>
  service.load([
    person('donor', 'D-7', 'Zoë', "O'Invented"),
    person('one', 'Mr-001', 'Zoë', "O'Invented", '1960-01-02'),
    person('two', 'MR-002', 'Sam', 'Twin', '1970-01-01'),
    person('three', 'MR-003', 'Sam', 'Twin', '1980-01-01'),
    ...['one', 'two', 'three'].flatMap((key) => [product(key, { donor: 'donor' }), procedure(key, key, key)]),
  ]),
);

async function start(recipient: string) {
  const { data, errors } = await service.ask(
    'query($recipient: ID) { traceback(from: {recipient: $recipient}) { units { nodes { id } } } }',
    { recipient },
  );
  return errors?.[0].extensions.code ?? data.traceback.units.nodes[0].id.split('/')[1];
}

test.each([
  ['MR-001', 'one'],
  [' mr 001 ', 'one'],
  ['zoe o’invented', 'one'],
  ["O'INVENTED, Zoë", 'one'],
  ['Sam Twin', 'AMBIGUOUS'],
  ['twin sam 1980-01-01', 'three'],
  ['MR-00', 'NOT_FOUND'],
  ['Sa*', 'NOT_FOUND'],
  ['D-7', 'NOT_FOUND'],
])('a traceback from %j gives %s', async (text, found) => expect(await start(text)).toBe(found));

test('a name is offered in each role in which someone has it', async () => {
  const starts = await service.get(
    '{ traceStarts(text: "zoe oinvented") { kind person { details { numbers } } } }',
  );
  expect(starts.map(({ kind, person }) => `${kind} ${person.details.numbers}`).sort()).toEqual([
    'DONOR D-7',
    'RECIPIENT Mr-001',
  ]);
});
