// What a search box tries beside the plain reading of a text: a name with the area that it lies in, and an earlier name.
import { unique } from '../collections';
import { textAt } from '../fhir/elements';
import type { JsonObject } from '../fhir/json';
import type { Reader } from '../graph/connection/connection';
import { readAncestors } from '../graph/hierarchy';
import { meaningfulWords } from './similarity';
import { fitOfWords } from './word-fit';

type Hits = [key: string, score: number][];

const WEIGHT = { withArea: 0.8, earlierName: 0.8 };
const MOST_VERSIONS = 5000;
const MOST_AREA_WORDS = 4;

/** The last words, or the first, may be those of places above. `search` finds by a place's own words. */
export async function withArea(
  reader: Reader,
  words: string[],
  search: (own: string[]) => Promise<Hits>,
): Promise<Hits> {
  for (let count = 1; count < words.length && count <= MOST_AREA_WORDS; count++) {
    const splits = [
      [words.slice(0, -count), words.slice(-count)],
      [words.slice(count), words.slice(0, count)],
    ];
    for (const [own = [], area = []] of splits) {
      const hits = await search(own);
      const lines =
        hits.length > 0
          ? await readAncestors(
              reader,
              hits.map(([key]) => key),
            )
          : [];
      const found = hits.flatMap(([key, score], at): Hits => {
        const fit = fitOfWords(area, lines[at]?.flatMap(({ name }) => meaningfulWords(name ?? '')) ?? []);
        return fit > 0 ? [[key, score * fit * WEIGHT.withArea]] : [];
      });
      if (found.length > 0) return found;
    }
  }
  return [];
}

/** No index has past versions, so this looks for the text's longest word as it is written, with or without its accents. */
export async function byEarlierName(
  reader: Reader,
  type: string,
  text: string,
): Promise<{ key: string; score: number }[]> {
  const words = meaningfulWords(text);
  const longest = (some: string[]): string[] => some.toSorted((a, b) => b.length - a.length).slice(0, 1);
  const rows = await reader.read<{ key: string; json: string }>('directory/earlier-names', {
    type,
    words: unique([...longest(words), ...longest(text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [])]),
    most: MOST_VERSIONS,
  });
  return rows.map(({ key, json }) => ({
    key,
    score:
      WEIGHT.earlierName *
      fitOfWords(words, meaningfulWords(textAt(JSON.parse(json) as JsonObject, 'name') ?? '')),
  }));
}
