// The examples in the commands' help. Each is what follows `fhirtrace` and the command's name.
import type { Command } from 'commander';

const EXAMPLES: Record<string, string[]> = {
  '': ['serve --demo', 'import blood-centre/ --source centre', 'lookback --demo --donor D-1001'],
  serve: ['--demo', '--port 4100 --data-dir /srv/fhirtrace'],
  import: ['blood-centre/ --source centre', 'register.xlsx --source north --dry-run'],
  validate: ['wards/', 'wards.json --profile our-location.json'],
  map: ['register.xlsx > north.yaml'],
  template: ['units --format xlsx > units.xlsx'],
  tree: ['--demo --depth 2', 'north/Location/7 --as-of 2026-03 --format csv'],
  lookback: [
    '--demo --donor D-1001',
    '--source-event "A9999 26 000101" --format csv > notify.csv',
    '--starts numbers.csv',
    '--lot 24A118 --from 2026-03',
  ],
  traceback: ['--recipient north/Patient/12 --from 2026-03 --to 2026-04 --related'],
  incident: ['--location north/Location/freezer-2 --from 2026-03-09T22:00:00Z --to 2026-03-10'],
  report: [
    '--from 2026-01 --to 2026-12 --format xlsx > 2026.xlsx',
    '--from 2026-01 --open "West Cottage" > west.xlsx',
  ],
  check: ['--source north'],
  export: ['--source north > north.ndjson', '--source north --format xlsx > places.xlsx'],
  backup: ['graph.backup'],
  restore: ['graph.backup --data-dir restored'],
  withdraw: [
    '--source north --file register-10.csv --row 41 --reason "Wrong patient"',
    '--import 2026-10-31T09:00:00.000Z-5f0c1e2a --dry-run',
  ],
  keep: ['doubt:gone:5f0c1e --reason "The export left out one ward"'],
  case: ['list --demo'],
  'case open': [
    '--demo --title "HCV, donor 1001" --donor D-1001 --schedule us-hiv-hcv',
    '--title "Mock recall" --starts numbers.csv --drill',
  ],
  'case add': ['CASE-2026-0001 --source-event "A9999 26 000102"'],
  'case list': ['--status needs-review'],
  'case show': ['CASE-2026-0001 --open'],
  'case step': ['CASE-2026-0001/1 notified --note "By phone"', 'CASE-2026-0001/7-40 quarantined'],
  'case event': ['CASE-2026-0001 results-received 2026-06-20'],
  'case close': ['CASE-2026-0001 --conclusion "Everyone was told"'],
  'case paper': ['CASE-2026-0001 call-list'],
  'case schedule': ['us-hiv-hcv', 'our-rules --file our-rules.yaml'],
  'case office': ['--name "Alder Valley Blood Service" --address "1 Mill Lane, Alder" --phone 555-0100'],
  'case letter': ['recipient > letter.txt', 'recipient --file letter.txt'],
  source: ['list --demo'],
  'source list': ['--demo'],
  'source show': ['lakeside --demo'],
  'source books': ['lakeside --demo'],
  'source set': [
    'north --time-zone Europe/London --donation-system https://north.example/bag-number',
    'north --folder /srv/drop/north --expect-every 1d',
    'east --pull https://east.example/fhir --secret env:EAST_TOKEN',
  ],
  'source dismiss': ['rejection:5f0c1e --reason "A test file"'],
  'source remove': ['north'],
  person: ['export north/Patient/12 > request.json'],
  'person export': ['north/Patient/12 > request.json'],
  'person erase': ['north/Patient/12 --reason "Request 2027-014"'],
  token: ['create --scope directory'],
  'token create': [
    '--scope directory --scope trace --name "ward app" --expires 90d',
    '--source north --scope send',
  ],
  'token list': ['--json'],
  'token revoke': ['"ward app"'],
};

/** Ends the help of the command, and of all below it, with examples. */
export function addExamples(command: Command, path: string[] = []): void {
  const lines = (EXAMPLES[path.join(' ')] ?? []).map((rest) => `  ${['fhirtrace', ...path, rest].join(' ')}`);
  command.addHelpText('after', ['', lines.length > 1 ? 'Examples:' : 'Example:', ...lines].join('\n'));
  for (const inner of command.commands) addExamples(inner, [...path, inner.name()]);
}
