// Finds places or organizations from what a person types: words in any order, a code, an abbreviation, a slip.
// The index gives generous candidates, and they are scored here.
import { unique } from '../collections';
import { UserError } from '../errors';
import type { Reader } from '../graph/connection/connection';
import { parseKey } from '../model/keys';
import { codeTerm, WORD_FIELDS } from '../model/search/location-terms';
import { luceneQuery, type TermQuery, whole } from '../model/search/terms';
import { meaningfulWords, spellingsOf } from './similarity';
import { byEarlierName, withArea } from './wider-search';
import { fitOfWord, fitOfWords, SHORTEST, slipsAllowed } from './word-fit';

/** For each key, how well it fits. Higher is better. */
export type TextHits = Map<string, number>;

interface Candidate {
  key: string;
  name: string | null;
  terms: string;
}

const MOST_HITS = 20_000;
const MOST_WORDS = 20;
const FIT_OF_CODE = 10;
const WEIGHT = { alias: 0.9, pair: 0.75, address: 0.4, restOfName: 0.25 };
const { name: NAME, address: ADDRESS, keptColumn: COLUMN } = WORD_FIELDS;

/** `also` are the filter's other terms, which keep the candidates few. Undefined for a text that is blank. */
export async function searchText(
  reader: Reader,
  index: 'location_terms' | 'organization_terms',
  text: string | null | undefined,
  also: TermQuery,
): Promise<TextHits | undefined> {
  if (!text?.trim()) return undefined;
  const words = unique(meaningfulWords(text)).map((word) => [...word].slice(0, 64).join(''));
  if (words.length > MOST_WORDS)
    throw new UserError('LIMIT_EXCEEDED', `The text is over the limit of ${MOST_WORDS} words.`);
  if (words.length === 0) return new Map();
  const type = index === 'location_terms' ? 'Location' : 'Organization';
  const search = (own: string[], codes: string[] = []): Promise<[string, number][] | undefined> =>
    searchWords(reader, { index, type, also }, own, codes);
  const hits = await search(words, unique([text, parseKey(text.trim()).id].map(codeTerm)));
  if (!hits)
    throw new UserError(
      'LIMIT_EXCEEDED',
      `The text fits over ${MOST_HITS} names. Type more, or choose a source.`,
    );
  if (!hits.some(([, score]) => score >= WEIGHT.alias)) {
    // "Abu Shaka" may be on record as "Abushaka".
    for (let at = 1; at < words.length && words.length > 2 && hits.length === 0; at++)
      hits.push(...((await search(words.toSpliced(at - 1, 2, words.slice(at - 1, at + 1).join('')))) ?? []));
    hits.push(...(await withArea(reader, words, async (own) => (await search(own)) ?? [])));
  }
  for (const { key, score } of await byEarlierName(reader, type, text))
    if (score > 0) hits.push([key, score]);
  return new Map(hits.sort(([, a], [, b]) => a - b));
}

/** Undefined if there are too many. */
async function searchWords(
  reader: Reader,
  { index, type, also }: { index: string; type: string; also: TermQuery },
  words: string[],
  codes: string[],
): Promise<[key: string, score: number][] | undefined> {
  // "Health Care" may be on record as "Healthcare".
  const together = `${NAME}_${[...words.join('')].slice(0, 64).join('')}`;
  const byWords = `(${words.map((word) => `+(${clausesFor(word).join(' ')})`).join(' ')})`;
  const lucene = `+(${[...codes, together, byWords].join(' ')}) ${luceneQuery(also)}`;
  const rows = await reader.read<Candidate>('directory/text-candidates', { index, lucene, most: MOST_HITS });
  if (rows.length > MOST_HITS) return undefined;
  // The id of a merged place still finds the one that was kept.
  const patterns = [...codes.map(whole), ` ${NAME}_${words[0]}`];
  const merged =
    codes.length > 0 ? await reader.read<Candidate>('directory/text-in-merged', { patterns, type }) : [];
  const scored = [...rows, ...merged].map(({ key, name, terms }): [string, number] => [
    key,
    Math.max(
      codes.some((code) => terms.includes(whole(code))) ? FIT_OF_CODE : 0,
      scoreOf(words, name ?? '', terms),
      terms.includes(whole(together)) ? WEIGHT.alias : 0,
    ),
  ]);
  return scored.filter(([, score]) => score > 0);
}

/** Words hold only letters and digits, so none can become query syntax. */
function clausesFor(word: string): string[] {
  const isPlain = /^\p{L}{1,30}$/u.test(word);
  const starts = isPlain
    ? Array.from({ length: word.length }, (_, end) => word.slice(0, end)).slice(SHORTEST.clipped)
    : [];
  return [
    `${NAME}_${word}*`,
    `${ADDRESS}_${word}*`,
    `${COLUMN}_${word}*`,
    ...splitsOf(word).map(([first, second]) => `(+${NAME}_${first} +${NAME}_${second}*)`),
    ...[...spellingsOf(word), ...starts].map((each) => `${NAME}_${each}`),
    ...(isPlain && word.length >= SHORTEST.slip ? [`${NAME}_${word}~${slipsAllowed(word)}`] : []),
    ...(isPlain && word.length >= SHORTEST.inside ? [`${NAME}_*${word}*`] : []),
  ];
}

/** "Abushaka" may be on record as "Abu Shaka". */
function splitsOf(word: string): [string, string][] {
  const cuts = /^[a-z]{5,14}$/.test(word) ? Array.from({ length: word.length - 3 }, (_, at) => at + 2) : [];
  return cuts.map((cut) => [word.slice(0, cut), word.slice(cut)]);
}

/** 0 unless every word fits. Among equals, a name that has no other words comes first. */
function scoreOf(typed: string[], name: string, terms: string): number {
  const wordsIn = (field: string): string[] =>
    terms.split(' ').flatMap((term) => (term.startsWith(`${field}_`) ? term.slice(2) : []));
  const [own, names, address] = [
    meaningfulWords(name),
    wordsIn(NAME),
    [...wordsIn(ADDRESS), ...wordsIn(COLUMN)],
  ];
  const pairs = own.slice(1).map((word, at) => `${own[at]}${word}`);
  const best = (word: string, others: string[]): number => fitOfWords([word], others);
  const fits = typed.map((word) =>
    Math.max(
      best(word, own),
      WEIGHT.alias * best(word, names),
      pairs.some((pair) => pair.startsWith(word)) ? WEIGHT.pair : 0,
      address.some((each) => each.startsWith(word)) ? WEIGHT.address : 0,
    ),
  );
  if (fits.includes(0)) return 0;
  const covered =
    own.filter((each) => typed.some((word) => fitOfWord(word, each) > 0)).length / Math.max(own.length, 1);
  return fits.reduce((sum, fit) => sum + fit) / fits.length + WEIGHT.restOfName * covered * Math.min(...fits);
}
