// Tells this graph, and one that was restored from its backup, from any other.
import { createHmac } from 'node:crypto';
import type { Reader } from './connection/connection';

export async function installationTag(reader: Reader): Promise<string> {
  const [state] = await reader.read<{ secret: string | null }>('access/read-state');
  return createHmac('sha256', state?.secret ?? '')
    .update('installation')
    .digest('base64url')
    .slice(0, 8);
}
