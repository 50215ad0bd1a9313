// A rejection is closed when what it stood for has come again. It waits for tokens, which entries that go in supply:
// each resource's type and id, and each unit and patient that it named. So a resent entry that names less closes nothing.
import { basename } from 'node:path';
import { textAt } from '../../fhir/elements';
import type { Entry } from '../../fhir/entry';
import { parseAddress } from '../../model/address';
import { digest } from '../../model/keys';
import type { Conventions } from '../../model/numbering';
import { type Findings, noteOwn, searchText } from './search-text';

/** No entry supplies this, so only a person can close the rejection. */
const NEVER = 'never';

export function searchEntry(entry: Entry, source: string, conventions: Conventions): Findings {
  const found = searchText(entry.json ?? '', source, conventions);
  // What a PATCH holds is no record that could come again. Its target is.
  if (entry.request?.method === 'PATCH') for (const each of [found.types, found.resources]) each.clear();
  const address = addressOf(entry);
  if (address) noteOwn(found, source, address.type, address.id);
  return found;
}

function addressOf({ resource, request }: Entry): { type: string; id: string } | undefined {
  const id = request?.method === 'PATCH' ? undefined : textAt(resource, 'id')?.trim();
  return resource && id ? { type: resource.resourceType, id } : parseAddress(request?.url);
}

/** What tells an entry from others: its id, else its content. It is hashed, since an id can be a patient's. */
export function entryToken(entry: Entry): string {
  const address = addressOf(entry);
  return address ? resourceToken(`${address.type}/${address.id}`) : contentToken(entry);
}

export function contentToken({ json = '' }: Entry): string {
  return `content ${digest(json, 20)}`;
}

function resourceToken(address: string): string {
  return `entry ${digest(address.toLowerCase(), 20)}`;
}

export function fileToken(file: string): string {
  return `file ${digest(basename(file), 20)}`;
}

/** These stand in where an upload has no name, and so do not show that two uploads are one file. */
export function isNameless(file: string): boolean {
  return ['body', 'bundle', 'standard input'].includes(file);
}

export function suppliedBy({ resources, types, units, patients }: Findings): string[] {
  return [
    ...[...resources].map(resourceToken),
    ...[...types].map((type) => `type ${digest(type.toLowerCase(), 20)}`),
    ...[...units, ...patients].map((key) => `names ${digest(key, 20)}`),
  ];
}

/** Without an id to know it by, the rejected text has to come again in a file of the same name. */
export function awaitedFor(found: Findings, file: string): string[] {
  if (found.resources.size > 0) return suppliedBy(found);
  const cannotTell = isNameless(file) && found.units.size > 0 && found.types.size === 0;
  return cannotTell ? [NEVER] : [fileToken(file), ...suppliedBy(found)];
}

/** Only an entry that has one of these tokens is asked for its others. */
export function identifiesEntries(token: string): boolean {
  return /^(entry|content|file) /.test(token);
}
