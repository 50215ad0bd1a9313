// Small transactions, as a ward's system sends them: from one client, and from several at once.
import { strictEqual } from 'node:assert';
import { BDP, type Resource } from './data';
import { lookbackJob, type Setting } from './jobs';
import { compare, figure, printTable, quantile, rateOf, ratio, send, type Side } from './measure';

const SENDERS = 8;
let sent = 0;

/** A bag, its patient, its issue and its transfusion. */
function transfusion(id: string): Resource[] {
  const [unit, patient] = [{ reference: `${BDP}/${id}` }, { reference: `Patient/${id}` }];
  const at = '2026-03-09T10:00:00Z';
  return [
    { resourceType: BDP, id, identifier: [{ system: 'https://example.org/bag', value: id }] },
    { resourceType: 'Patient', id, name: [{ text: `Invented ${id}` }] },
    { resourceType: `${BDP}Dispense`, id, status: 'issued', product: unit, patient, whenHandedOver: at },
    {
      resourceType: 'Procedure',
      id,
      status: 'completed',
      subject: patient,
      occurrenceDateTime: at,
      used: [{ reference: unit }],
    },
  ];
}

/** Sends a new transaction of four records to a FHIR base each time. */
export function messageTo(base: string): Side {
  return async () => {
    const entry = transfusion(`m${sent++}`).map((resource) => ({
      resource,
      request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` },
    }));
    const text = await send(
      base,
      'POST',
      JSON.stringify({ resourceType: 'Bundle', type: 'transaction', entry }),
    );
    return () => strictEqual(text.match(/"status": ?"201/g)?.length, entry.length);
  };
}

export async function measureMessages(setting: Setting, rounds: number, seconds: number): Promise<void> {
  const sides = {
    own: messageTo(`${setting.product.url}/fhir/ward`),
    peer: setting.peer && messageTo(setting.peer.url),
  };
  const { own, peer, lookback } = await compare(
    { ...sides, lookback: lookbackJob(setting, false).sides.product },
    rounds,
  );
  const [ours, theirs] = [[] as number[], [] as number[]];
  for (let turn = 0; turn < 3; turn++) {
    ours.push(await rateOf(sides.own, SENDERS, seconds / 3));
    if (sides.peer) theirs.push(await rateOf(sides.peer, SENDERS, seconds / 3));
  }
  const [rate, peerRate] = [ours, theirs].map((rates) => quantile(rates, 0.5));
  printTable(
    'A transaction of four records',
    ['Clients', 'fhirtrace', 'Peer', 'Faster than peer', 'In lookbacks'],
    [
      [
        '1',
        figure(own?.median, ' ms'),
        figure(peer?.median, ' ms'),
        ratio(peer?.median, own?.median),
        ratio(own?.median, lookback?.median),
      ],
      [String(SENDERS), figure(rate, '/s'), figure(peerRate, '/s'), ratio(rate, peerRate), ''],
    ],
  );
}
