import { keyOfId, parseKey } from '../model/keys';
import { type Pseudonyms, roleOfPseudonym } from './pseudonyms';
import type { Role } from './scopes';

/** How a caller's way of naming a person goes into the audit log, which holds no ids. Undefined for an identifier. */
export function subjectOf(pseudonyms: Pseudonyms, text: string, role: Role): string | undefined {
  if (roleOfPseudonym(text.trim())) return text.trim();
  const key = keyOfId(text.trim(), 'Patient');
  return parseKey(key).type === 'Patient' && !text.includes('|') ? pseudonyms.of(key, role) : undefined;
}

/** The arguments that name people, with the role in which they do. */
const PERSON_ARGUMENTS: Record<string, Role> = {
  donor: 'donor',
  recipient: 'recipient',
  recipients: 'recipient',
};
/** Arguments that may hold anything, a name included. */
const UNLOGGED_ARGUMENTS = ['bundle', 'text', 'allele', 'input', 'after'];

export function peopleNamedIn(args: object): { text: string; role: Role }[] {
  return Object.entries(args).flatMap(([name, value]: [string, unknown]) => {
    const role = PERSON_ARGUMENTS[name];
    if (role)
      return [value].flat().flatMap((text: unknown) => (typeof text === 'string' ? { text, role } : []));
    return name === 'from' && typeof value === 'object' && value ? peopleNamedIn(value) : [];
  });
}

/** A question's arguments for the audit log, with people as pseudonyms. */
export function describeQuestion(
  pseudonyms: Pseudonyms,
  args: object,
): { detail: string; subjects: string[] } {
  const detail = JSON.stringify(args, (name, value: unknown) => {
    const role = PERSON_ARGUMENTS[name];
    const hide = (text: unknown): unknown =>
      typeof text === 'string' ? (subjectOf(pseudonyms, text, role ?? 'donor') ?? '(withheld)') : text;
    if (role) return Array.isArray(value) ? value.map(hide) : hide(value);
    if (UNLOGGED_ARGUMENTS.includes(name)) return undefined;
    // A patient's id typed into the wrong field is still one.
    return typeof value === 'string' && /Patient[/?]/.test(value) ? '(withheld)' : value;
  });
  return {
    detail,
    subjects: peopleNamedIn(args).flatMap(({ text, role }) => subjectOf(pseudonyms, text, role) ?? []),
  };
}
