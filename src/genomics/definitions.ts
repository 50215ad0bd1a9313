import { sortedBy } from '../collections';
import { parseAllele } from '../fhir/content/gl-string';
import { parseTokens } from '../fhir/tokens';
import { alleleKey } from '../model/allele-keys';
import type { Reader } from '../graph/connection';
import { isContained, parseKey } from '../model/keys';
import type { Ref } from '../graph/resources';
import { exactTerm, luceneQuery, refuseManyNeedles, tokenNeedles, whole, wordNeedles } from '../model/terms';

/** A definition inside an Observation or a product is somebody's typing, not a public definition. */
export function isPersonal({ key }: Ref): boolean {
  return isContained(key) && parseKey(key).type !== 'MolecularDefinition';
}

export async function findDefinitions(
  reader: Reader,
  name: string | null | undefined,
  code: string | null | undefined,
): Promise<Ref[]> {
  // As words, A*01:02 would also find A*02:01.
  const allele = parseAllele(name ?? '');
  const needles = [
    ...(allele
      ? [[whole(exactTerm('allele', alleleKey(name ?? '')))]]
      : name?.trim()
        ? wordNeedles('n', name)
        : []),
    ...(typeof code === 'string' ? tokenNeedles('code', parseTokens(code)) : []),
  ];
  refuseManyNeedles('The search', needles);
  const rows = await reader.read<{ key: string }>(needles.length > 0 ? 'genomics/by-terms' : 'genomics/all', {
    lucene: luceneQuery(needles),
  });
  return sortedBy(rows, ({ key }) => key).map(({ key }) => ({
    key,
    type: 'MolecularDefinition',
    resolved: true,
  }));
}

/** Those that are in every list. */
export function common([first = [], ...others]: Ref[][]): Ref[] {
  return first.filter(({ key }) => others.every((list) => list.some((each) => each.key === key)));
}

export function without(list: Ref[], others: Ref[]): Ref[] {
  return list.filter(({ key }) => !others.some((each) => each.key === key));
}
