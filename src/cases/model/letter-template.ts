// A letter's template is plain text with {{placeholders}}. There is none for a donor or for the case's title.
import { UserError } from '../../errors';

const OF_RECIPIENT = [
  'name',
  'address',
  'birthDate',
  'patientNumber',
  'hospital',
  'hospitalPhone',
  'received',
];
const OF_EVERY_LETTER = ['reference', 'date', 'sender', 'senderAddress', 'senderPhone', 'officer'];
/** A template's name is its audience, or starts with it, as in `recipient-hcv`. */
const PLACEHOLDERS = {
  recipient: [...OF_RECIPIENT, ...OF_EVERY_LETTER],
  physician: [...OF_RECIPIENT, 'units', ...OF_EVERY_LETTER],
  relative: [...OF_RECIPIENT, ...OF_EVERY_LETTER],
  organization: ['name', 'address', 'units', 'result', ...OF_EVERY_LETTER],
};
export type Audience = keyof typeof PLACEHOLDERS;

const PLACEHOLDER = /\{\{\s*([^{}]*?)\s*\}\}/g;

export function audienceOf(name: string): Audience {
  const audiences = Object.keys(PLACEHOLDERS) as Audience[];
  const audience = audiences.find((each) => name === each || name.startsWith(`${each}-`));
  if (!audience)
    throw new UserError(
      'BAD_INPUT',
      `A letter's name starts with whom it is for: ${audiences.join(', ')}. An example is recipient-hcv.`,
    );
  return audience;
}

export function checkTemplate(name: string, text: string): void {
  const known = PLACEHOLDERS[audienceOf(name)];
  const unknown = [...text.matchAll(PLACEHOLDER)].find(([, each = '']) => !known.includes(each))?.[0];
  if (unknown)
    throw new UserError(
      'BAD_INPUT',
      `${unknown} is not a placeholder of this letter. It has ${known.map((each) => `{{${each}}}`).join(', ')}.`,
    );
  if (/\{\{|\}\}/.test(text.replace(PLACEHOLDER, '')))
    throw new UserError('BAD_INPUT', 'A placeholder lacks one of its braces. Write it as {{name}}.');
  // Text that was saved in another encoding has these in place of its accented letters.
  if (/\ufffd|\0/.test(text))
    throw new UserError('BAD_INPUT', 'The text has characters that could not be read. Save it as UTF-8.');
}

export function placeholdersIn(text: string): string[] {
  return [...new Set([...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name))];
}

/** A value that the records lack becomes a line, to be filled in by hand. */
export function fillTemplate(text: string, values: Record<string, string | null | undefined>): string {
  return text.replace(PLACEHOLDER, (_, name: string) => values[name] || '____________');
}
