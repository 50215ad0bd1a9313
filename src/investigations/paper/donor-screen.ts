// Keeps the donors out of paper that leaves the house.
import { wordsOf } from '../../model/search/terms';
import type { Investigation } from '../model/investigation';
import type { CaseBag, CasePerson } from '../model/subject';

const SHORTEST_NAME = 3;

export class DonorScreen {
  private readonly keys: Set<string>;
  private readonly words: Set<string>;

  constructor({ donors, startPerson }: Investigation) {
    const all = startPerson?.role === 'donor' ? [startPerson, ...donors] : donors;
    this.keys = new Set(all.flatMap(({ records }) => records.map(({ key }) => key)));
    this.words = new Set(
      all
        .flatMap(({ lastKnown: { name, numbers } }) => [
          ...wordsOf(name ?? ''),
          ...numbers.map((number) => wordsOf(number).join('')),
        ])
        .filter((word) => word.length >= SHORTEST_NAME || /\p{Lo}/u.test(word)),
    );
  }

  isDonor({ records }: CasePerson): boolean {
    return records.some(({ key }) => this.keys.has(key));
  }

  /** An unclear record beside a unit may be of its collection, and its patient then an unlinked record of the donor. */
  mayBeDonor(person: CasePerson): boolean {
    return !person.inRole || this.isDonor(person);
  }

  /** A product's description is free text. That of an organ or a directed donation may name the donor, and is then left out. */
  description({ description }: CaseBag): string | undefined {
    const tokens = description?.split(/\s+/).flatMap((token) => [...wordsOf(token), wordsOf(token).join('')]);
    return tokens?.some((word) => this.words.has(word)) ? undefined : description;
  }
}
