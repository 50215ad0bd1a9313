// Declares `fhirtrace case` and its commands.
import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import { type PaperName, PAPERS, STATUSES } from '../../cases/model/case';
import { TASK_OUTCOMES, TEST_RESULTS } from '../../cases/model/task';
import { dateTime, LOOKBACK_STARTS, lookbackOptions, questionOptions, type Run } from '../options';

/** Takes a constant in any case, and with hyphens or spaces for its underscores. */
function constantOf<Constant extends string>(choices: readonly Constant[]): (text: string) => Constant {
  return (text) => {
    const found = choices.find((each) => each === text.toUpperCase().replace(/[- ]/g, '_'));
    if (!found) throw new InvalidArgumentError(`Expected one of ${typed(choices)}.`);
    return found;
  };
}

function typed(choices: readonly string[]): string {
  return choices.map((each) => each.toLowerCase().replaceAll('_', '-')).join(', ');
}

function events(text: string, earlier: { name: string; at: string }[] = []): typeof earlier {
  const [name = '', at] = text.split('=');
  if (!at) throw new InvalidArgumentError('Expected NAME=TIME, such as reactive-test=2026-03-09.');
  return [...earlier, { name, at: dateTime(at) }];
}

export function declareCaseCommands(program: Command, run: Run): void {
  const cases = program.command('case').description('carry a trace to its end: tasks, deadlines and paper');
  questionOptions(
    lookbackOptions(
      cases
        .command('open')
        .description('run a trace, keep its answer, and make its tasks')
        .requiredOption('--title <text>', 'it is on no paper that goes out, so it may name the donor')
        .option('--reason <text>', 'why the case is opened'),
    )
      .option('--recipient <id>', "trace back from a patient's number, name, id, system|value or pseudonym")
      .option('--location <id>', 'an incident in this place')
      .addOption(
        new Option('--traceback', 'trace back from the unit or product instead').conflicts([
          'donor',
          'sourceEvent',
          'lot',
          'starts',
          'location',
        ]),
      )
      .addOption(
        new Option('--related', "go on to the donors' other recipients and stock").conflicts([
          ...LOOKBACK_STARTS,
          'location',
        ]),
      )
      .option('--drill', 'an exercise: it holds no bag, alerts nobody, and times each part')
      .option('--schedule <name>', 'the deadlines, such as us-hiv; "case schedule" lists them')
      .option('--event <name=time>', 'an event from which deadlines count; may be repeated', events)
      .option('--json', 'print JSON'),
    ['recipient', 'location'],
    "the incident, or of the donor's, lot's or recipient's units",
    LOOKBACK_STARTS,
  ).action(run(async (options) => (await import('./case-work.js')).open(options)));
  questionOptions(
    lookbackOptions(
      cases.command('add').description('add starts to a case that looks back').argument('<case>'),
    ).option('--json', 'print JSON'),
    [],
    "the donor's donations, or the lot's uses, to follow",
    LOOKBACK_STARTS,
  ).action(run(async (options, [id = '']) => (await import('./case-work.js')).add(id, options)));
  cases
    .command('list')
    .description('list the cases, with what is due')
    .option('--status <status>', typed(STATUSES), constantOf(STATUSES))
    .option('--json', 'print JSON')
    .action(run(async (options) => (await import('./case-read.js')).list(options)));
  cases
    .command('show')
    .description('print a case with its tasks and steps')
    .argument('<case>', 'its reference, such as CASE-2026-0001')
    .option('--open', 'only the open tasks')
    .option('--json', 'print JSON')
    .action(run(async (options, [id = '']) => (await import('./case-read.js')).show(id, options)));
  cases
    .command('step')
    .description('record what was done for a task, or for several')
    .argument('<task>', 'such as CASE-2026-0001/7, or CASE-2026-0001/7-40,45')
    .argument('<outcome>', typed(TASK_OUTCOMES), constantOf(TASK_OUTCOMES))
    .option('--note <text>', 'explained and reopened need one')
    .option('--at <time>', 'when it was done (default: now)', dateTime)
    .option('--result <result>', `for tested: ${typed(TEST_RESULTS)}`, constantOf(TEST_RESULTS))
    .option('--json', 'print JSON')
    .action(
      run(async (options, [task = '', outcome = '']) =>
        (await import('./case-work.js')).step(task, constantOf(TASK_OUTCOMES)(outcome), options),
      ),
    );
  cases
    .command('event')
    .description('enter or correct an event from which deadlines count')
    .argument('<case>')
    .argument('<event>', 'its name in the schedule')
    .argument('<time>', 'a date, or a time', dateTime)
    .option('--task <number>', "for one hospital's own date: the task to tell it")
    .option('--json', 'print JSON')
    .action(
      run(async (options, [id = '', name = '', at = '']) =>
        (await import('./case-work.js')).event(id, name, at, options),
      ),
    );
  cases
    .command('close')
    .description('close a case that has no open task')
    .argument('<case>')
    .requiredOption('--conclusion <text>', 'what was found')
    .option('--json', 'print JSON')
    .action(run(async (options, [id = '']) => (await import('./case-work.js')).close(id, options)));
  cases
    .command('paper')
    .description("save a case's report, call list, workbook, letters, or answer at the opening")
    .argument('<case>')
    .addArgument(new Argument('<paper>').choices(PAPERS))
    .option('--task <number>', "the organization of a workbook, or a letter's one addressee")
    .option('--template <name>', 'for letters (default: recipient); "case letter" lists them')
    .option('--output <file>', 'a new file, or - for standard output (default: named after the case)')
    .action(
      run(async (options, [id = '', name]) =>
        (await import('./case-read.js')).paper(id, name as PaperName, options),
      ),
    );
  cases
    .command('office')
    .description("print or change the service's name, address and phone number, which letters give")
    .option('--name <text>', "the service's name")
    .option('--address <text>', 'its postal address')
    .option('--phone <text>', 'the number that a recipient should call')
    .action(run(async (options) => (await import('./case-texts.js')).office(options)));
  for (const [kind, what] of [
    ['schedule', 'schedules'],
    ['letter', 'letter templates'],
  ] as const)
    cases
      .command(kind)
      .description(`list the ${what}, print one, or store the site's own`)
      .argument('[name]')
      .option('--file <file>', 'store this file under the name')
      .addOption(new Option('--remove', "delete the site's own").conflicts('file'))
      .action(
        run(async (options, [name]) => (await import('./case-texts.js')).siteText(kind, name, options)),
      );
}
