// Declares the commands and their options.
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { readFileSync } from 'node:fs';
import { parseExpiry } from '../access/expiry';
import { isScope, SCOPES } from '../access/scopes';
import { UserError } from '../errors';
import { checkSource } from '../model/keys';
import { checkSourceOrTitle } from '../sources/source-titles';
import { packageFile } from '../package-file';
import type { TableKind } from '../tables/mapping/mapping';
import { declareCaseCommands } from './cases/case-commands';
import { addExamples } from './examples';
import {
  checked,
  collect,
  dateTime,
  format,
  LOOKBACK_STARTS,
  lookbackOptions,
  pairJsonOptions,
  questionOptions,
  refuseDroppedValues,
  type Run,
  source,
  wholeNumber,
} from './options';
import { declareCorrectionCommands } from './sources/correction-commands';
import { tell } from './terminal';

export const FAILED = 1;
const WRONG_USAGE = 2;
const TRACE_FORMATS = ['text', 'json', 'csv', 'mermaid'];

// Each command's code is imported only when that command runs, so that the program starts quickly.

function scopes(text: string, earlier: string[] = []): string[] {
  const named = text.split(',');
  if (!named.every(isScope)) throw new InvalidArgumentError(`The scopes are ${SCOPES.join(', ')}.`);
  return [...earlier, ...named];
}

function sourceNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map(checked(checkSource))];
}

function expiry(text: string): number {
  const time = parseExpiry(text, Date.now());
  if (time === undefined)
    throw new InvalidArgumentError('Expected a duration such as 90d or 12h, or a date.');
  return time;
}

function decodingOptions(command: Command): Command {
  return command
    .option('--encoding <name>', 'the encoding of text that is not Unicode, such as windows-1252')
    .option('--mapping <file>', "what a table's columns mean, in YAML or JSON");
}

function readingOptions(command: Command): Command {
  return decodingOptions(command)
    .argument('<paths...>', 'files, folders or archives; - for standard input')
    .option(
      '--profile <url-or-file>',
      'a profile to check against, besides those in meta.profile; may be repeated',
      collect,
    );
}

function traceOptions(command: Command, starts: string[], period: string): Command {
  return questionOptions(command, starts, period).addOption(format(...TRACE_FORMATS));
}

/** `onExit` gets the exit code of the command that ran. */
export function buildProgram(onExit: (code: number) => void): Command {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const program = new Command('fhirtrace')
    .description('FHIR files in, a Neo4j graph, GraphQL out: places, and donor to recipient and back.')
    .version(version)
    .option('--data-dir <folder>', "the private Neo4j's folder (or FHIRTRACE_DATA_DIR)")
    .option('--demo', "use the demo's data folder; with serve, load the demo")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  const run: Run = (work) =>
    async function () {
      onExit((await work(this.optsWithGlobals<never>(), this.args)) ?? 0);
    };

  program
    .command('serve')
    .description('serve the console, /graphql, /fhir, /import, /health, /ready and /metrics')
    .option('--port <number>', '0 takes a free one', wholeNumber(65_535), 4000)
    .option('--host <address>', 'any but loopback needs tokens', '127.0.0.1')
    .action(run(async (options) => (await import('./serve.js')).serve(options)));
  readingOptions(
    program
      .command('import')
      .description('import FHIR resources, and tables of places, organizations or units'),
  )
    .addOption(
      source('whose records these are; ids count within a source (default: "default")', checkSourceOrTitle),
    )
    .option('--json', 'print the report as JSON')
    .option('--dry-run', 'report, and write nothing')
    .option('--strict', 'reject resources that break a rule of their profile')
    .addOption(
      new Option(
        '--afresh',
        "these are all of the source's registers: delete what else its rows once became",
      ).conflicts('dryRun'),
    )
    .option(
      '--replaces <import>',
      'withdraw this import of the source once the files are in; "source show" lists the ids',
    )
    .option('--reason <text>', 'with --replaces: why; it goes into the audit log')
    .addOption(
      new Option(
        '--whole',
        "this is the source's whole list of places: show what it changes, and close what it lacks",
      ).conflicts('afresh'),
    )
    .option('--yes', 'with --afresh or --whole, do not ask first')
    .action(run(async (options, paths) => (await import('./files/import.js')).importFiles(paths, options)));
  readingOptions(
    program.command('validate').description('check FHIR resources against their profiles; needs no database'),
  )
    .option('--json', 'print an OperationOutcome')
    .action(
      run(async (options, paths) => {
        const [{ validate }, { readSettings }] = await Promise.all([
          import('./files/validate.js'),
          import('../settings.js'),
        ]);
        return validate(paths, options, readSettings(process.env));
      }),
    );
  decodingOptions(
    program
      .command('map')
      .description("propose a table's mapping, and show how its first rows would be read"),
  )
    .argument('<file>')
    .addOption(source('use the mappings that are saved with this source', checkSourceOrTitle))
    .option('--json', 'print JSON')
    .action(run(async (options, [file = '']) => (await import('./files/map.js')).map(file, options)));
  program
    .command('template')
    .description('print an empty table, to send to someone who has none')
    .addArgument(new Argument('<table>').choices(['places', 'organizations', 'units']))
    .addOption(format('csv', 'xlsx'))
    .action(
      run(async (options, [table]) =>
        (await import('./files/template.js')).template(table as TableKind, options),
      ),
    );
  program
    .command('tree')
    .description('print the hierarchy of places, or of organizations')
    .argument('[location]', 'the place or organization to start from (default: every root)')
    .addOption(source('only this source'))
    .option('--organizations', 'the organizations, also where there are places')
    .option('--depth <levels>', 'how many levels down', wholeNumber(1_000_000))
    .option('--as-of <time>', 'as it was then', dateTime)
    .addOption(format('text', 'json', 'csv'))
    .action(run(async (options, [location]) => (await import('./tree.js')).tree(location, options)));
  questionOptions(
    lookbackOptions(
      program
        .command('lookback')
        .description('from any number of donors, donations, units or lots forward to every recipient'),
    ),
    [],
    "the donor's donations, or the lot's uses, to follow",
    LOOKBACK_STARTS,
  )
    .addOption(format(...TRACE_FORMATS))
    .action(run(async (options) => (await import('./traces/trace.js')).lookback(options)));
  traceOptions(
    program
      .command('traceback')
      .description('from a recipient or unit back to every donor')
      .option('--recipient <id>', "a patient's number, name, id, system|value or pseudonym")
      .option('--product <id>', "a product's id")
      .option('--unit <label>', "a unit's label as typed or scanned, or system|value")
      .addOption(
        new Option('--related', "go on to the donors' other recipients and stock").conflicts([
          'product',
          'unit',
        ]),
      ),
    ['recipient', 'product', 'unit'],
    'the time in which the recipient was given units',
  ).action(run(async (options) => (await import('./traces/trace.js')).traceback(options)));
  traceOptions(
    program
      .command('incident')
      .description('the units that were in a place during a period, and their recipients')
      .option('--location <id>', "the place's id"),
    ['location'],
    'the incident',
  ).action(run(async (options) => (await import('./traces/trace.js')).incident(options)));
  program
    .command('report')
    .description('what became of the bags that each hospital was sent, by component and month')
    .option('--from <time>', 'the first month or day of delivery', dateTime)
    .option('--to <time>', 'the last one, included', dateTime)
    .addOption(format('text', 'json', 'csv', 'xlsx'))
    .addOption(
      new Option(
        '--open <receiver>',
        'instead, the workbook in which this receiver answers for its open bags',
      ).conflicts(['format', 'json']),
    )
    .action(run(async (options) => (await import('./report.js')).report(options)));
  program
    .command('check')
    .description("list what a registry's keeper wants to mend")
    .addOption(source('only this source'))
    .option('--json', 'print JSON')
    .action(run(async (options) => (await import('./check.js')).check(options)));
  program
    .command('export')
    .description('print the resources as they came, or the places or organizations as a table')
    .addOption(source('only this source'))
    .addOption(format('ndjson', 'bundle', 'csv', 'xlsx', 'geojson'))
    .addOption(
      new Option('--table <table>', 'what a table lists (default: places)').choices([
        'places',
        'organizations',
      ]),
    )
    .action(run(async (options) => (await import('./files/export.js')).exportGraph(options)));
  program
    .command('backup')
    .description('write everything to one file')
    .argument('<file>')
    .action(run(async (options, [file = '']) => (await import('./files/backup.js')).backup(file, options)));
  program
    .command('restore')
    .description('fill an empty graph from a backup')
    .argument('<file>')
    .action(
      run(async (options, [file = '']) => (await import('./files/backup.js')).restoreBackup(file, options)),
    );

  declareCorrectionCommands(program, run);
  declareCaseCommands(program, run);

  const sources = program.command('source').description('see and set up the sending systems');
  sources
    .command('list')
    .description('list the sources')
    .option('--json', 'print JSON')
    .action(run(async (options) => (await import('./sources/source.js')).list(options)));
  sources
    .command('show')
    .description("print a source's settings, counts, imports and open rejections")
    .argument('<name>')
    .option('--all', 'every import with its report, and every rejection')
    .option('--json', 'print all of it as JSON')
    .action(run(async (options, [name = '']) => (await import('./sources/source.js')).show(name, options)));
  sources
    .command('books')
    .description("print a source's unanswered deliveries, its uses of unknown numbers and its rows in doubt")
    .argument('<name>')
    .option('--all', 'every one')
    .option('--json', 'print all of it as JSON')
    .action(
      run(async (options, [name = '']) => (await import('./sources/books.js')).printBooks(name, options)),
    );
  sources
    .command('set')
    .description(
      `change a source's settings; an option replaces the setting's earlier values, and "" removes them`,
    )
    .argument('<name>')
    .option('--display-name <text>', 'a name for people to read')
    .option('--contact <text>', 'whom to ask about its records')
    .option('--time-zone <zone>', 'the zone of its times that name none, such as Europe/London')
    .option(
      '--donation-system <uri>',
      'a system under which it writes donation numbers; may be repeated',
      collect,
    )
    .option(
      '--unit-system <uri>',
      'a system under which it writes the numbers of single units; may be repeated',
      collect,
    )
    .option(
      '--application <code-or-words>',
      'a Procedure code, system|code or words that mean a transfusion or transplant; may be repeated',
      collect,
    )
    .option(
      '--handling <code-or-words>',
      'one that means that a unit was not given, as in a crossmatch; may be repeated',
      collect,
    )
    .option(
      '--pattern <regex>',
      'a form of donation number that is not ISBT 128, such as [A-Z]{2}\\d{7}; may be repeated',
      collect,
    )
    .option(
      '--component <component=terms>',
      'its codes and words for a component, such as red-cells=E0336,PRBC; may be repeated',
      collect,
    )
    .option(
      '--stands-for <id>',
      'a place or organization by which other sources name this sender; may be repeated',
      collect,
    )
    .option(
      '--screening <code-or-name>',
      'a further test for infections: its code, system|code or whole name; may be repeated',
      collect,
    )
    .option('--expect-every <time>', 'raise an alert after this long without a new event, such as 1d')
    .option('--folder <path>', 'take the files that appear in this folder')
    .option('--pull <url>', 'pull from the FHIR server with this base URL')
    .option('--poll <time>', 'how often to look (default: 30s for a folder, 5m for a pull)')
    .option('--overlap <time>', 'how far back a pull looks for late commits (default: 5m)')
    .option('--types <types>', 'the only resource types to pull, with commas between')
    .option('--secret <where>', "where a pull's bearer token or private key is: env:NAME or file:PATH")
    .option('--client-id <id>', 'sign in by SMART Backend Services, with the secret as the private key')
    .option('--key-id <kid>', 'the id of that key, if it is PEM')
    .option('--start-over', 'take all files and pull all records again')
    .option('--mapping <file>', "what its tables' columns mean, in YAML or JSON")
    .option('--create', 'add the source if it is new')
    .action(run(async (options, [name = '']) => (await import('./sources/source.js')).set(name, options)));
  sources
    .command('dismiss')
    .description('take rejections off every trace')
    .argument('<rejections...>', 'their ids, as a gap or "source show" gives them')
    .requiredOption('--reason <text>', 'why; it goes into the audit log, so name no patient')
    .action(run(async (options, ids) => (await import('./sources/source.js')).dismiss(ids, options)));
  sources
    .command('remove')
    .description('delete a source with all its records')
    .argument('<name>')
    .option('--yes', 'do not ask first')
    .action(run(async (options, [name = '']) => (await import('./sources/source.js')).remove(name, options)));

  const person = program.command('person').description('answer a data protection request');
  const who = "a patient's number, name, id, system|value or pseudonym";
  person
    .command('export')
    .description('print all that is held about one person, as JSON')
    .argument('<person>', who)
    .action(run(async (options, [id = '']) => (await import('./person.js')).exportAll(id, options)));
  person
    .command('erase')
    .description('erase one person for good; their units keep their fates')
    .argument('<person>', who)
    .requiredOption('--reason <text>', 'why; it goes into the audit log, so name nobody')
    .option('--yes', 'do not ask first')
    .action(run(async (options, [id = '']) => (await import('./person.js')).erase(id, options)));

  const token = program.command('token').description('manage access tokens');
  token
    .command('create')
    .description('print a new token; the first one closes the server to callers without one')
    .requiredOption('--scope <scope>', `one of ${SCOPES.join(', ')}; may be repeated`, scopes)
    .option('--source <name>', 'bind it to this source; may be repeated', sourceNames)
    .option('--name <name>', 'how the audit log names its holder')
    .option('--expires <when>', 'a duration such as 90d or 12h, or a date', expiry)
    .action(run(async (options) => (await import('./token.js')).create(options)));
  token
    .command('list')
    .description('list the tokens')
    .option('--json', 'print JSON')
    .action(run(async (options) => (await import('./token.js')).list(options)));
  token
    .command('revoke')
    .description('revoke a token')
    .argument('<id-or-name>')
    .action(run(async (options, [which = '']) => (await import('./token.js')).revoke(which, options)));
  pairJsonOptions(program);
  refuseDroppedValues(program);
  addExamples(program);
  return program;
}

/** Runs one command line, and gives its exit code. */
export async function runProgram(args: string[]): Promise<number> {
  let exitCode = 0;
  try {
    await buildProgram((code) => (exitCode = code)).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
    if (error instanceof UserError) tell(`fhirtrace: ${error.code}: ${error.message}`);
    else console.error('fhirtrace: this is a bug; please report it.\n', error);
    return FAILED;
  }
}
