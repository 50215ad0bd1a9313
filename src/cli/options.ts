// The options and parsers that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../errors';
import { checkSource } from '../model/keys';
import { checkPeriod, requireTime } from '../time/time';

/** Makes a command's action from its work, which may return an exit code other than 0. Commander has checked the options. */
export type Run = (
  work: (options: never, args: string[]) => Promise<number | void>,
) => (this: Command) => Promise<void>;

/** Wraps the parser of an option, so that an error that it throws is reported as wrong usage. */
export function checked<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export function wholeNumber(most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from 0 to ${most}.`);
  };
}

export const dateTime = checked((text) => requireTime(text) && text);
export const source = (description: string, check = checkSource): Option =>
  new Option('--source <name>', description).argParser(checked(check));
export const format = (...choices: string[]): Option =>
  new Option('--format <format>', 'the form of the output').choices(choices).default(choices[0]);
export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** The options that give the starts of a lookback. Each may be repeated, and they may be mixed. */
export function lookbackOptions(command: Command): Command {
  return command
    .option('--donor <id>', "a patient's number, name, id, system|value or pseudonym", collect)
    .option('--source-event <label>', 'a donation number as typed or scanned, or system|value', collect)
    .option('--product <id>', "a product's id", collect)
    .option('--unit <label>', "a unit's label as typed or scanned, or system|value", collect)
    .option('--lot <number>', 'the lot or serial number of a product, bag, kit, reagent or machine', collect)
    .option('--starts <file>', 'a list of numbers, as text, CSV or XLSX; - for standard input', collect)
    .option('--column <heading>', 'the column of that list to take (default: the donation numbers)')
    .option('--no-co-components', 'from a unit: leave out what else was made from its donations');
}

export const LOOKBACK_STARTS = ['donor', 'sourceEvent', 'product', 'unit', 'lot', 'starts'];

/** Adds a period, and requires exactly one of the options named in `alone`, or else any of those in `together`. */
export function questionOptions(
  command: Command,
  alone: string[],
  period: string,
  together: string[] = [],
): Command {
  return command
    .option('--from <time>', `the start of ${period}`, dateTime)
    .option('--to <time>', `the end of ${period}, included`, dateTime)
    .hook('preAction', () => {
      const options = command.opts<Record<string, string | undefined>>();
      const flagsOf = (names: string[]): string =>
        command.options
          .flatMap((option) => (names.includes(option.attributeName()) && option.long) || [])
          .join(', ');
      const given = (names: string[]): number => names.filter((name) => options[name] !== undefined).length;
      const choices = [
        alone.length > 0 && `exactly one of ${flagsOf(alone)}`,
        together.length > 0 && `any of ${flagsOf(together)}`,
      ];
      if (given(alone) + Math.min(given(together), 1) !== 1)
        command.error(`error: give ${choices.filter(Boolean).join(', or ')}`);
      try {
        checkPeriod({ start: options.from, end: options.to });
      } catch (error) {
        command.error(`error: ${messageOf(error)}`);
      }
    });
}

/** Wherever the command, or one below it, takes `--json` or `--format json`, makes it take the other too. */
export function pairJsonOptions(command: Command): void {
  command.commands.forEach(pairJsonOptions);
  const optionNamed = (flag: string): Option | undefined => command.options.find(({ long }) => long === flag);
  if (optionNamed('--json')) command.addOption(format('text', 'json'));
  else if (optionNamed('--format')?.argChoices?.includes('json'))
    command.option('--json', 'the same as --format json');
  else return;
  command.hook('preAction', () => {
    const options = command.opts<{ json?: boolean; format: string }>();
    if (options.json && options.format !== 'json' && command.getOptionValueSource('format') === 'cli')
      command.error(`error: --json does not go with --format ${options.format}`);
    if (options.json || options.format === 'json')
      command.setOptionValue('json', true).setOptionValue('format', 'json');
  });
}

/** Commander keeps the last value of an option that is given twice. Here that is an error, unless the option gathers its values. */
export function refuseDroppedValues(command: Command): void {
  command.commands.forEach(refuseDroppedValues);
  for (const option of command.options) {
    const values = new Set<string | undefined>();
    command.on(`option:${option.name()}`, (value: string | undefined) => {
      if (values.add(value).size > 1 && !Array.isArray(command.getOptionValue(option.attributeName())))
        command.error(`error: ${option.long} takes one value, and was given several`);
    });
  }
}
