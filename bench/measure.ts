import { Agent, request } from 'node:http';

const agent = new Agent({ keepAlive: true });

/** One client for every side, and a lighter one than fetch, whose own cost would hide a millisecond. */
export function send(
  url: string,
  method = 'GET',
  body?: string | Buffer,
  headers: Record<string, string> = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    const sent = request(
      url,
      { agent, method, headers: { 'content-type': 'application/json', ...headers } },
      (response) => {
        const chunks: Buffer[] = [];
        response
          .on('data', (chunk: Buffer) => chunks.push(chunk))
          .on('error', reject)
          .on('end', () => {
            const text = Buffer.concat(chunks).toString();
            if ((response.statusCode ?? 500) < 300) resolve(text);
            else reject(new Error(`${response.statusCode} from ${url}: ${text.slice(0, 300)}`));
          });
      },
    );
    sent.on('error', reject).end(body);
  });
}

export async function seconds(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export function quantile(values: number[], share: number): number {
  return (
    values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? NaN
  );
}

/** Fetches the answer to the nth question, and returns a function that checks it. Only the fetching is timed. */
export type Side = (n: number) => Promise<() => void>;

/** In ms. The answer is checked afterwards. */
export async function timeOf(side: Side, n: number): Promise<number> {
  const began = performance.now();
  const check = await side(n);
  const time = performance.now() - began;
  check();
  return time;
}

/** How many answers a second the side gives to all the clients together. */
export async function rateOf(side: Side, clients: number, seconds: number): Promise<number> {
  const [began, times] = [performance.now(), [] as number[]];
  const asking = async (client: number): Promise<void> => {
    for (let n = client * 1e5; performance.now() < began + seconds * 1000; n++)
      times.push(await timeOf(side, n));
  };
  await Promise.all(Array.from({ length: clients }, (_, client) => asking(client)));
  return times.length / ((performance.now() - began) / 1000);
}

export interface Timing {
  median: number;
  p99: number;
}

/** Every side gets the same warm-up and the same questions, in turns, so that drift in the machine hits them alike. */
export async function compare<Name extends string>(
  sides: Partial<Record<Name, Side>>,
  rounds: number,
): Promise<Partial<Record<Name, Timing>>> {
  const entries = (Object.entries(sides) as [Name, Side | undefined][]).flatMap(([name, side]) =>
    side ? [{ name, side, times: [] as number[] }] : [],
  );
  const TURN = 10;
  for (let first = -rounds; first < rounds; first += TURN) {
    for (const { side, times } of entries) {
      for (let n = first; n < first + TURN; n++) {
        const time = await timeOf(side, n + rounds);
        if (n >= 0) times.push(time);
      }
    }
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => [name, { median: quantile(times, 0.5), p99: quantile(times, 0.99) }]),
  ) as Partial<Record<Name, Timing>>;
}

export function figure(value: number | undefined, unit = ''): string {
  if (value === undefined || Number.isNaN(value)) return '';
  return `${value >= 100 ? Math.round(value).toLocaleString('en') : value.toFixed(value >= 10 ? 1 : 2)}${unit}`;
}

export function ratio(a: number | undefined, b: number | undefined): string {
  return figure(a && b && a / b, '×');
}

export function printTable(title: string, header: string[], rows: string[][]): void {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  console.log(
    [`\n### ${title}\n`, line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'),
  );
}
