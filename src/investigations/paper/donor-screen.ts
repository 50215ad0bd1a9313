// Keeps the donors out of paper that leaves the house.
import { wordsOf } from '../../model/search/terms';
import type { Investigation } from '../model/investigation';
import type { CaseBag, CasePerson } from '../model/subject';

/** An initial or a particle says nothing of who is meant. In Chinese, one character can. */
function isTelling(word: string): boolean {
  return word.length >= 3 || /\p{Lo}/u.test(word);
}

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
        .filter(isTelling),
    );
  }

  isDonor({ records }: CasePerson): boolean {
    return records.some(({ key }) => this.keys.has(key));
  }

  /** An unclear use may in truth be a record of the collection. Its patient is then the donor, perhaps under a record that is not linked. */
  mayBeDonor(person: CasePerson): boolean {
    const name = wordsOf(person.lastKnown.name ?? '').filter(isTelling);
    return (
      !person.inRole ||
      this.isDonor(person) ||
      (name.length > 0 && name.every((word) => this.words.has(word)))
    );
  }

  /** A product's description is free text. That of an organ or a directed donation may name the donor, and is then left out. */
  description({ description }: CaseBag): string | undefined {
    const tokens = description?.split(/\s+/).flatMap((token) => [...wordsOf(token), wordsOf(token).join('')]);
    return tokens?.some((word) => this.words.has(word)) ? undefined : description;
  }
}
