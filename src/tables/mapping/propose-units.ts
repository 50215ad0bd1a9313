// Proposes the mapping of a table of units, from its headings and its first rows.
import { quoted } from '../cells/text';
import { statusOfDateHeading, unitHeading } from './heading-words';
import { type Role, UNIT_ROLES } from './mapping';
import { candidatesBy, mostly, namesOf, type Proposal, type SampleColumn, tieIn } from './sample';
import { statusReader } from './status-words';

/** A wrong choice for one of these could hide a recipient. */
const DECISIVE: Role[] = ['donation', 'product', 'status', 'recipient', 'donor'];

const MAY_RECORD_USE =
  /transfus(?:ed|ion (?:date|time)|é)|transfundi|\bgiven(?! name)|administered|date (?:of )?transfusion/i;
const USUAL_NUMBER = /^=?[A-Z]\d{4}[ -]?\d\d[ -]?\d{6}/i;

/** Undefined if nothing shows that the table is about units. */
export function proposeUnits(columns: SampleColumn[]): Proposal | undefined {
  const candidates = candidatesBy(columns, unitHeading);
  const chosen: Partial<Record<Role, SampleColumn | undefined>> = Object.fromEntries(
    UNIT_ROLES.map((role) => [role, candidates(role)[0]]),
  );
  const unread = (): SampleColumn[] =>
    columns.filter(
      ({ index, values }) =>
        values.length > 0 && !Object.values(chosen).some((each) => each?.index === index),
    );
  const doubts = DECISIVE.flatMap((role) => tieIn(candidates(role)));
  const byValues = (role: Role, what: string, test: (value: string) => unknown): void => {
    const own = chosen[role];
    const found = own && mostly(own, test) ? undefined : unread().find((column) => mostly(column, test));
    if (!found) return;
    chosen[role] = found;
    doubts.push(`Only its values show that column ${JSON.stringify(found.name)} holds ${what}.`);
  };
  const readStatus = statusReader({ table: 'units' });
  const isStatus = (value: string): boolean => readStatus(value).meaning !== undefined;
  if (!chosen.donation) byValues('donation', 'donation numbers', (value) => USUAL_NUMBER.test(value));
  byValues('status', 'what happened', isStatus);
  const isOfUnits =
    chosen.donation &&
    (chosen.product ??
      chosen.recipient ??
      chosen.recipientName ??
      chosen.donor ??
      chosen.time ??
      doubts[0] ??
      chosen.status?.values.find(isStatus));
  const dated = columns.filter(({ heading }) => statusOfDateHeading(heading));
  const isPlainlyNumber = /donat|DIN|bag|bolsa|poche|spende|konserve/i.test(chosen.donation?.heading ?? '');
  const hasUses =
    chosen.status &&
    mostly(chosen.status, (value) => ['issued', 'transfused'].includes(readStatus(value).meaning ?? ''));
  if (
    !chosen.asked &&
    !isOfUnits &&
    !hasUses &&
    !isPlainlyNumber &&
    !(chosen.donation && dated[0]) &&
    !(chosen.recipient?.values[0] && chosen.product)
  )
    return undefined;

  if (!chosen.time && !chosen.status) chosen.time = dated.at(-1);
  else if (!chosen.time && dated.length === 1 && statusOfDateHeading(dated[0]?.heading ?? '') !== 'collected')
    chosen.time = dated[0];
  if (!chosen.time && chosen.timeOfDay) [chosen.time, chosen.timeOfDay] = [chosen.timeOfDay, undefined];
  if (!chosen.time && dated.length > 1)
    doubts.push('Several columns could be the time of what happened (columns.time).');
  const status = chosen.status ? undefined : statusOfDateHeading(chosen.time?.heading ?? '');
  // "Transfused" takes every bag off the list to stop, so only a person may say that it holds for all rows.
  if (status && (status === 'transfused' || dated.length > 1))
    doubts.push(`No column says what happened. Confirm that every unit was ${status}.`);

  const meanings = chosen.status
    ? [...chosen.status.distinct].map((word) => readStatus(word).meaning)
    : [status];
  const mayHavePatients = meanings.some(
    (meaning) => meaning === undefined || meaning === 'issued' || meaning === 'transfused',
  );
  if (chosen.recipient ?? chosen.recipientName)
    chosen.recipientName ??= unread().find(
      ({ heading }) => /^(?:name|nom|nombre|nome)$/i.test(heading) && !chosen.donor,
    );
  if (mayHavePatients && !chosen.recipient && unread().length > 0 && !chosen.recipientName)
    doubts.push('No column is known to hold the patient (columns.recipient).');
  for (const { heading } of unread().filter((column) => MAY_RECORD_USE.test(column.heading)))
    doubts.push(`The column ${quoted(heading)} may say that a unit was given, and would not be read.`);
  if (meanings.includes('collected') && !chosen.donor && unread().length > 0)
    doubts.push('No column is known to hold the donor (columns.donor).');
  return { mapping: { table: 'units', columns: namesOf(chosen), status }, doubts };
}
