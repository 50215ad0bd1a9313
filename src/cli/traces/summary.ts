// Prints a trace as text for a person to read, which is the default format of the trace commands.
import { groupBy, sortedBy } from '../../collections';
import { counted } from '../../counted';
import { inWords } from '../../disclosure/cases/task-words';
import { storageText } from '../../disclosure/trace-to-csv';
import {
  noGapsText,
  otherDonationsText,
  type PersonJson,
  sourceText,
  type TraceJson,
  type UnitJson,
} from '../../disclosure/trace-to-json';
import { printedLabel } from '../../labels/printed';
import { causeOfDoubt } from '../../model/keys';
import { originsText } from '../../sources/origins';
import { withAllContacts } from '../../trace/queries/read-parties';
import type { GraphOptions } from '../session';
import { print, printTable } from '../terminal';

const STARTS_TOLD = 3;

function who({ name, ids }: PersonJson): string[] {
  return [name ?? '(no name on record)', ids.join(', ')];
}

function what({ label, id, description, component }: UnitJson): string[] {
  return [label ? printedLabel(label) : id, description ?? inWords(component ?? '')];
}

function duration(seconds: number | null): string {
  if (seconds === null) return 'no known limit';
  const minutes = Math.round(seconds / 60);
  return minutes >= 48 * 60
    ? `${(minutes / 1440).toFixed(1)} days`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The options that take a suggested command to the same data folder. Without them it would search another. */
function sameGraph({ demo, dataDir }: GraphOptions): string {
  if (dataDir !== undefined) return ` --data-dir '${dataDir.replaceAll("'", "'\\''")}'`;
  return demo ? ' --demo' : '';
}

function section(title: string): void {
  print();
  print(title);
}

/** Prints the urgent parts first: who is exposed, what to quarantine, and what is unknown. */
export function printSummary(
  { complete, sources, widerTraces, others, totals, recipients, donors, units, gaps, joins }: TraceJson,
  graphOptions: GraphOptions,
): void {
  const names = new Map(donors.map(({ pseudonym, name, ids }) => [pseudonym, name ?? ids[0]]));
  const from = (starts: string[] = []): string =>
    starts.length > 0
      ? `from ${starts
          .slice(0, STARTS_TOLD)
          .map((each) => names.get(each) ?? each)
          .join(', ')}${starts.length > STARTS_TOLD ? ` and ${starts.length - STARTS_TOLD} more` : ''}`
      : '';
  const toStop = units.filter((unit) => unit.toStop);
  const verdict = complete ? noGapsText(sources) : `INCOMPLETE: ${counted(gaps.length, 'gap')}.`;
  print(
    `${counted(recipients.length, 'person', 'people')} exposed, ${counted(toStop.length, 'unit')} to quarantine. ${verdict}`,
  );
  // Nearly every donor of a long list has given before, which would bury the answer.
  const isLong = widerTraces.length > STARTS_TOLD;
  if (isLong)
    print(
      `${widerTraces.length} donors have other donations, which this trace does not follow. To trace a donor's, use --donor.`,
    );
  for (const { donor, otherDonations } of isLong ? [] : widerTraces) {
    print(`${donor.name ?? 'A donor'} has ${otherDonationsText(otherDonations)}. To trace them all:`);
    // An id may hold characters that a shell would act on. A pseudonym never does.
    print(
      `  fhirtrace lookback${sameGraph(graphOptions)} --donor ${donor.ids.find((id) => /^\w[\w./-]*$/.test(id)) ?? donor.pseudonym}`,
    );
  }

  section(
    recipients.length > 0
      ? 'Exposed'
      : complete
        ? 'Exposed: nobody on record'
        : 'Exposed: nobody found, but see the gaps',
  );
  printTable(
    recipients.flatMap((recipient) =>
      recipient.bags.map(({ exposure, label, unit, product, when, hospital, origins, donors: givers }) => [
        inWords(exposure),
        ...who(recipient),
        label ? printedLabel(label) : (unit ?? ''),
        product ?? '',
        when?.slice(0, 10) ?? 'undated',
        hospital ?? '',
        originsText(origins?.filter(({ place }) => place?.startsWith('row '))) ?? '',
        from(givers ?? recipient.starts),
      ]),
    ),
  );

  if (toStop.length > 0) section('Quarantine');
  for (const [holder, held] of sortedBy(
    groupBy(toStop, ({ holder: own }) => own?.name ?? own?.id ?? 'Holder unknown'),
    ([name]) => name,
  )) {
    print(
      `  ${[holder, withAllContacts(held.flatMap((unit) => unit.holder ?? [])).contact].filter(Boolean).join('  ')}`,
    );
    for (const unit of held) {
      print(
        `    ${[...what(unit), inWords(unit.fate), unit.expirationDate && `expires ${unit.expirationDate.slice(0, 10)}`, from(unit.starts)].filter(Boolean).join('  ')}`,
      );
      if (unit.lastLocation)
        print(`      ${unit.fate === 'IN_STOCK' ? 'in' : 'last in'} ${unit.lastLocation.path}`);
    }
  }

  const people = new Map(
    [...donors, ...recipients, ...others].map((person) => [person.pseudonym, who(person).join(' ')]),
  );
  if (gaps.length > 0) section('Unknown');
  for (const [advice, same] of groupBy(gaps, (gap) => `${gap.code}: ${gap.advice}`)) {
    print(`  ${advice}`);
    for (const { particulars, resourceId, recordIds, origins, person } of same) {
      // The id that a row was given tells its sender nothing.
      const isRow = origins.some(({ importId, place }) => importId && place?.startsWith('row '));
      // A doubt's own id would also stand for its rows in other traces.
      const id = causeOfDoubt(resourceId ?? '') ? recordIds.join(' ') : isRow ? undefined : resourceId;
      const about = [id, person && (people.get(person) ?? person)].filter(Boolean).join('  ');
      const [first, second] = [particulars, about].filter(Boolean);
      if (first) print(`    ${first}`);
      if (second) print(`      ${second}`);
    }
  }

  if (units.some(({ inside }) => inside)) section('Inside the place');
  printTable(
    units.flatMap((unit) =>
      (unit.inside ?? []).map(({ from, until, seconds, certain }) => [
        ...what(unit),
        `${from ?? '?'} to ${until ?? '?'}`,
        `${certain ? '' : 'possibly '}${duration(seconds)}`,
        storageText(unit) ? `keep ${storageText(unit)}` : '',
      ]),
    ),
  );

  if (donors.length > 0) section(donors.length === 1 ? 'Donor' : 'Donors');
  printTable(donors.map(who));
  for (const { name, ids, results = [] } of donors.filter((donor) => donor.results)) {
    section(`Tests of ${name ?? ids[0]}`);
    printTable(results.map(({ at, test, finding }) => [at?.slice(0, 10) ?? 'no date', finding, test]));
  }
  if (sources.length > 0) section('Sources');
  for (const source of sources) print(`  ${sourceText(source)}`);
  const { units: all, inStock, ...fates } = totals;
  const parts = Object.entries({ ...fates, 'in stock': inStock }).flatMap(([fate, count]) =>
    count > 0 ? `${count} ${fate}` : [],
  );
  section(
    `${counted(all, 'unit')}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}.${joins.length > 0 ? ` It relied on ${counted(joins.length, 'join')}; see --format json.` : ''}`,
  );
}
