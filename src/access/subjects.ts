// Finds the people whom a question names, and describes the question for the audit log without their ids.
import { keyOfId, parseKey } from '../model/keys';
import { type Pseudonyms, roleOfPseudonym } from './pseudonyms';
import type { Role } from './scopes';

/**
 * The pseudonym for the audit log, which holds no patient ids, of a person whom a caller named by id or pseudonym.
 * Undefined if the caller gave an identifier.
 */
export function subjectOf(pseudonyms: Pseudonyms, text: string, role: Role): string | undefined {
  if (roleOfPseudonym(text.trim())) return text.trim();
  const key = keyOfId(text.trim(), 'Patient');
  return parseKey(key).type === 'Patient' && !text.includes('|') ? pseudonyms.of(key, role) : undefined;
}

/** The arguments that name people, and the role in which each argument names them. */
const PERSON_ARGUMENTS: Record<string, Role> = {
  donor: 'donor',
  recipient: 'recipient',
  recipients: 'recipient',
};
/** These arguments stay out of the audit log, because they may hold anything, even a person's name. */
const UNLOGGED_ARGUMENTS = ['bundle', 'text', 'allele', 'input', 'after', 'note', 'conclusion', 'result'];

/** The arguments within which a person may be named. */
const STARTS = ['from', 'input', 'lookback', 'traceback'];

export function peopleNamedIn(args: object): { text: string; role: Role }[] {
  return Object.entries(args).flatMap(([name, value]: [string, unknown]) => {
    const role = PERSON_ARGUMENTS[name];
    if (role)
      return [value].flat().flatMap((text: unknown) => (typeof text === 'string' ? { text, role } : []));
    return STARTS.includes(name) && typeof value === 'object' && value ? peopleNamedIn(value) : [];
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
    // A patient's id must stay out of the log even if it was typed into the wrong field.
    return typeof value === 'string' && /Patient[/?]/.test(value) ? '(withheld)' : value;
  });
  return {
    detail,
    subjects: peopleNamedIn(args).flatMap(({ text, role }) => subjectOf(pseudonyms, text, role) ?? []),
  };
}

/** Whether the text is the id of a case or of one of its tasks. */
export function isCaseReference(text: string): boolean {
  return /^\s*CASE-\d+-\d+(?:\/\d+)?\s*$/i.test(text);
}

/** The arguments of work on a case, without a title or a name that someone has typed in place of a reference. */
export function withoutStrayText(args: object): object {
  const isStray = (name: string, value: unknown): boolean =>
    (name === 'id' || name === 'task') && !isCaseReference(String(value));
  return Object.fromEntries(
    Object.entries(args).map(([name, value]: [string, unknown]) => [
      name,
      isStray(name, value) ? '(withheld)' : value,
    ]),
  );
}
