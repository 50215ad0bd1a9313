import { Pseudonyms } from '../../../src/access/pseudonyms';
import { unrestricted } from '../../../src/access/scopes';
import { callOfImport } from '../../../src/api/http/import-job';
import { UserError } from '../../../src/errors';
import { answerCall } from '../../../src/threads/movable';
import { Thread } from '../../../src/threads/thread';
import { location, range } from '../../support/fhir';
import { freshSource, useService } from '../../support/service';

const service = useService();
const lines = range(3000).map((n) => `${JSON.stringify(location(`p${n}`, n > 0 ? 'p0' : undefined))}\n`);
const countIn = async (source: string) =>
  (await service.get(`{ locations(filter: {source: "${source}"}) { totalCount } }`)).totalCount;

afterEach(() => jest.restoreAllMocks());

async function post(parameters: string, body: string) {
  const response = await fetch(`${service.url}/import?${parameters}`, { method: 'POST', body });
  return { status: response.status, ...(await response.json()) };
}

test('large uploads run on the thread, side by side, and leave the same graph and report as without it', async () => {
  const body = `${lines.join('')}{"resourceType": "Location", "id": }\n`;
  const run = jest.spyOn(Thread.prototype, 'run');
  const [first, second, plain] = [freshSource(), freshSource(), freshSource()];
  const reports = await Promise.all([post(`source=${first}`, body), post(`source=${second}`, body)]);
  expect(run).toHaveBeenCalledTimes(2);
  run.mockImplementation((call, bytes) =>
    answerCall(service.graph, { ...call, args: [...call.args, bytes] }),
  );
  const { status, issues } = await post(`source=${plain}`, body);
  for (const report of reports) expect(report).toMatchObject({ status, created: 3000, rejected: 1, issues });
  expect(await service.dump(first)).toEqual(await service.dump(plain));
  expect(await countIn(second)).toBe(3000);
});

test('an error on the thread keeps its code and message, and the next import works', async () => {
  const [refused, small] = [
    await post('source=case-steps', lines.join('')),
    await post('source=case-steps', lines[0]),
  ];
  expect([refused.status, refused]).toEqual([400, small]);
  expect(await post(`source=${freshSource()}&dryRun=true`, lines.join(''))).toMatchObject({ created: 3000 });
});

describe('in the middle of an upload', () => {
  const job = (source: string) =>
    callOfImport(
      { graph: service.graph, caller: unrestricted('test'), pseudonyms: new Pseudonyms('invented') },
      {
        source,
        name: undefined,
        encoding: undefined,
        mappings: [],
        strict: false,
        dryRun: false,
      },
    );
  async function* bodyThen(last: () => Promise<unknown>) {
    yield Buffer.from(lines.join(''));
    await last();
  }

  test('a body that breaks off gives the report of what went in', async () => {
    const thread = new Thread(service.graph);
    const broken = () => Promise.reject(new UserError('BAD_INPUT', 'The upload broke off.'));
    const report = await thread.run(job(freshSource()), bodyThen(broken)).finally(() => thread.close());
    expect(report).toMatchObject({
      created: 3000,
      issues: [{ code: 'BAD_INPUT', message: 'The upload broke off.' }],
    });
  });

  test('a thread that dies fails the import, and a new one takes the file again', async () => {
    const [thread, source] = [new Thread(service.graph), freshSource()];
    await expect(
      thread.run(
        job(source),
        bodyThen(() => thread.close()),
      ),
    ).rejects.toThrow('thread ended');
    await thread
      .run(
        job(source),
        bodyThen(async () => undefined),
      )
      .finally(() => thread.close());
    expect(await countIn(source)).toBe(3000);
  });
});
