// The name, address and phone number with which letters go out.
import type { CallContext } from '../../access/call-context';
import { UserError } from '../../errors';
import type { Graph } from '../../graph/graph';
import { senderKey } from '../../model/keys';
import { readParties } from '../../trace/queries/read-parties';

export type Office = Partial<Record<'name' | 'address' | 'phone', string | null | undefined>>;

const STORED_AS = { kind: 'office', name: 'office' };
const LONGEST = 500;

/** A hospital writes to its patients itself, so a bound caller gets what its source's settings say. */
export async function readOffice({ graph, caller }: CallContext): Promise<Office> {
  if (!caller.sources) return readStored(graph);
  const own = await readParties(graph, caller.sources.map(senderKey));
  // One hospital's phone number must not go to another's patients.
  const only = own.length === 1 ? own[0] : undefined;
  return { name: own.map(({ name }) => name).join(' and '), address: only?.address, phone: only?.contact };
}

/** What is left out stays as it is, and a blank text deletes. */
export async function setOffice(graph: Graph, change: Office): Promise<Office> {
  return graph.write(async (transaction) => {
    const office = await readStored(transaction);
    for (const part of ['name', 'address', 'phone'] as const) {
      const text = change[part];
      if ((text?.length ?? 0) > LONGEST)
        throw new UserError('BAD_INPUT', `The ${part} may have ${LONGEST} characters at most.`);
      if (text !== undefined) office[part] = text?.trim().toWellFormed() || undefined;
    }
    await transaction.write('cases/save-site-text', { ...STORED_AS, text: JSON.stringify(office) });
    return office;
  });
}

async function readStored(reader: Pick<Graph, 'read'>): Promise<Office> {
  const [stored] = await reader.read<{ text: string }>('cases/site-texts', STORED_AS);
  return JSON.parse(stored?.text ?? '{}') as Office;
}
