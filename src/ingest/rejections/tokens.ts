// A rejection is closed when what it stood for has come again. It waits for tokens, which entries that go in supply:
// each resource's type and id, and each unit and patient that it named. So a resent entry that names less closes nothing.
import { basename } from 'node:path';
import { textAt } from '../../fhir/elements';
import type { Entry } from '../../fhir/entry';
import { parseAddress } from '../../model/address';
import { digest } from '../../model/keys';
import type { Conventions } from '../../model/numbering';
import { type Findings, noteOwn, searchText } from './search-text';

/** These stand in where an upload has no name, and so do not show that two uploads are one file. */
const NAMELESS = ['body', 'bundle', 'standard input'];
/** No entry supplies this, so only a person can close the rejection. */
const NEVER = 'never';
/** Among the tokens, this says that a single entry has to supply all the others. */
export const FROM_ONE_ENTRY = 'one entry';
/** Before a file's token, this says that the file may supply tokens, and need not come. */
export const ALSO_FROM = 'also ';

export function searchEntry(entry: Entry, source: string, conventions: Conventions): Findings {
  const found = searchText(entry.json ?? '', source, conventions);
  // What a PATCH holds is no record that could come again. Its target is.
  if (entry.request?.method === 'PATCH') for (const each of [found.types, found.resources]) each.clear();
  const address = addressOf(entry);
  if (address) noteOwn(found, source, address.type, address.id);
  found.resourceCount = 1;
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

/** The units come last, since they tell entries apart best. */
export function suppliedBy({ resources, types, patients, pointers, units }: Findings): string[] {
  return [
    ...[...resources].map(resourceToken),
    ...[...types].map((type) => `type ${digest(type.toLowerCase(), 20)}`),
    ...[...patients, ...pointers, ...units].map((key) => `names ${digest(key, 20)}`),
  ];
}

/** These keep an earlier version of the entry, sent again, from passing for the one that was rejected. */
export function versionTokens({ versionMarks }: Findings): string[] {
  return [...versionMarks].map((mark) => `version ${digest(mark, 20)}`);
}

/** Without an id to know it by, the rejected text has to come again in a file of the same name. */
export function awaitedFor(found: Findings, file: string): string[] {
  const [tokens, isNamed] = [suppliedBy(found), !NAMELESS.includes(file)];
  if (found.resources.size > 0) {
    if (found.resourceCount <= 1) return [...tokens, ...versionTokens(found)];
    // The mended file also speaks for those of its entries whose ids could not be read.
    return isNamed ? [...tokens, ALSO_FROM + fileToken(file)] : tokens;
  }
  if (found.units.size + found.pointers.size === 0) return [fileToken(file), ...tokens];
  if (found.resourceCount === 1) return [FROM_ONE_ENTRY, fileToken(file), ...tokens];
  return isNamed || found.types.size > 0 ? [fileToken(file), ...tokens] : [NEVER];
}

/** Only an entry that has one of these tokens is asked for its others. */
export function identifiesEntries(token: string): boolean {
  return /^(entry|content|file) /.test(token);
}
