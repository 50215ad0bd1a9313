import { sentence } from '../ui/format';
import type { Trace } from './load-trace';
import { nameOfPerson } from './people';

export function personName({ people }: Trace, pseudonym: string): string {
  return nameOfPerson(people.get(pseudonym) ?? { pseudonym, records: [], details: null });
}

export function unitName({ unitsById }: Trace, id: string): string {
  const { description, component } = unitsById.get(id) ?? {};
  return description ?? (component && component !== 'OTHER' ? sentence(component) : 'Unit');
}

export function unitLabel({ unitsById }: Trace, id: string): string {
  return unitsById.get(id)?.printedLabel ?? id;
}

const collator = new Intl.Collator(undefined, { numeric: true });

export function byName(trace: Trace, first: string, second: string): number {
  return collator.compare(personName(trace, first), personName(trace, second));
}
