// What a task is about. It is stored with the task, so the task can still be read when the records are gone.
import type { RoleOrMentioned } from '../../access/scopes';
import type { PersonDetails } from '../../fhir/content/contact-details';
import type { Ref } from '../../graph/resources';
import { printedLabel, printedNumber } from '../../labels/printed';
import type { Gap } from '../../trace/answer/trace';
import type { NamedParty } from '../../trace/queries/read-parties';
import type { Exposure, Fate } from '../../trace/rules/uses/decide-fate';

/** A party or a place, with the name that it had when the case was last traced. */
export type Named = NamedParty;

export interface CasePerson {
  role: RoleOrMentioned;
  pseudonym: string;
  /** See `TracedPerson.inRole`. */
  inRole: boolean;
  records: Ref[];
  /** Their records that the case keeps apart, and what all their records say together. Only the centre is shown it. */
  elsewhere?: (Pick<CasePerson, 'records' | 'reach' | 'hasDied'> & { isNewer: boolean }) | undefined;
  /** Shown when the person's records have been deleted. */
  lastKnown: Pick<PersonDetails, 'name' | 'birthDate' | 'numbers'>;
  /** A digest of their phones, address and next of kin. Missing if the records have none. */
  reach?: string | undefined;
  hasDied: boolean;
}

/** A unit, or a bag that a record names only by its donation. */
export interface CaseBag {
  /** The keys of the unit's records. Empty for a bag that is known only by its donation. */
  keys: string[];
  /** Its donation number, if that is a standard one. */
  donation?: string | undefined;
  label?: string | undefined;
  description?: string | undefined;
  /** The ISBT 128 product code. */
  code?: string | undefined;
  division?: string | undefined;
  expiry?: string | undefined;
  fate?: Fate | undefined;
  toStop?: boolean | undefined;
  /** Who holds the unit, or gave it to the patient. Missing in the task of a party that has passed the unit on. */
  party?: Named | undefined;
  /** Where it was last seen, or the ward in which it was given. */
  place?: Named | undefined;
  /** The time of its last record of a place, as written. */
  lastSeen?: string | undefined;
  /** The records of its use, or else its last one. */
  records?: string[] | undefined;
  /** See `Whereabouts.stockRecords`. */
  stockRecords?: string[] | undefined;
  /** The records that give it to a patient or hand it out, each with its time. Missing in format 6. */
  uses?: [record: string, when?: string | undefined][] | undefined;
  exposure?: Exposure | undefined;
  when?: string | undefined;
}

export interface CaseGap {
  code: string;
  advice: string;
  resourceId?: string | undefined;
  /** See `Gap.records`. Their origins are read with the task, since a file's name needs both identity scopes. */
  records?: string[] | undefined;
  /** For the task to confirm joins: some of the sets of patients' keys. They need both identity scopes. */
  joins?: string[][] | undefined;
  /** See `Gap.ofStart`. */
  ofStart?: boolean | undefined;
  /** What is particular to it. It is put into words for each reader. */
  told?: Pick<Gap, 'subject' | 'since' | 'detail' | 'holder' | 'source' | 'sender'>;
  /** Format 6 stored the words, with and without the names of places. */
  particulars?: string;
  particularsWithoutPlaces?: string;
}

export interface Subject {
  /** A later trace finds the subject again by any of these. */
  keys: string[];
  person?: CasePerson | undefined;
  party?: Named | undefined;
  bags: CaseBag[];
  gap?: CaseGap | undefined;
  /** For a task that the schedule adds: its duty. */
  followUp?: string | undefined;
}

/** Such as `A9999 26 000101 E0336 A0`. */
export function bagName({ donation, code, division, label, keys }: CaseBag): string {
  if (!donation || (!code && label && !label.includes(donation)))
    return label ? printedLabel(label) : (keys[0] ?? '');
  return [printedNumber(donation), code, division].filter(Boolean).join(' ');
}

/**
 * Those of the bags that are not among the known ones. A bag that was known only by its donation is taken to be the
 * first unit of that donation to turn up, and the reverse.
 */
export function newBags(known: CaseBag[], bags: CaseBag[]): CaseBag[] {
  const donationOf = ({ donation, label }: CaseBag): string | undefined => donation ?? label;
  const keys = new Set(known.flatMap((bag) => bag.keys));
  const donations = new Set(known.map(donationOf));
  const vague = new Set(known.filter((bag) => bag.keys.length === 0).map(donationOf));
  return bags.filter((bag) =>
    bag.keys.length === 0
      ? !donations.has(donationOf(bag))
      : !bag.keys.some((key) => keys.has(key)) && !vague.delete(donationOf(bag)),
  );
}

/** A record that has been deleted has no name any more, and the case must still say whom it is about. */
export function keepingName(person: CasePerson, earlier: CasePerson | undefined): CasePerson {
  const { name, numbers } = person.lastKnown;
  return earlier && name === null && numbers.length === 0
    ? { ...person, lastKnown: earlier.lastKnown }
    : person;
}
