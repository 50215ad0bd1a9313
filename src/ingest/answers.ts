// Decides whether a case's workbook comes back under the source of the hospital for which it was made.
import type { Graph } from '../graph/graph';
import { readRefs } from '../graph/resources';
import { isMadeUpSource } from '../model/keys';
import type { AllSettings } from '../sources/settings';
import { giveTitle } from '../sources/source-titles';
import type { Addressee, AddresseeFit } from '../tables/units/answered-workbook';

export function fitOfAddressee(settings: AllSettings, source: string, to: Addressee): AddresseeFit {
  const standsFor = (name: string): string[] => settings.of(name)?.standsFor ?? [];
  const hospital = [to.party, ...standsFor(to.source)];
  // The words of a made-up name change with the hospital's name, and its end does not.
  if (
    source === to.source ||
    isMadeUpSource(source, to.party) ||
    standsFor(source).some((key) => hospital.includes(key))
  )
    return 'same';
  // A hospital that has sent nothing before may be given a source of any name.
  const isFree =
    isMadeUpSource(to.source, to.party) && standsFor(source).length === 0 && !isMadeUpSource(source);
  return isFree ? 'unsure' : 'another';
}

/** A source that was made up for a hospital's answers gets its name, by which a case knows that the two are one. */
export async function nameAfterAddressee(graph: Graph, { source, party }: Addressee): Promise<void> {
  const [hospital] = isMadeUpSource(source, party) ? await readRefs(graph, [party]) : [];
  if (hospital?.name) await giveTitle(graph, source, hospital.name);
}
