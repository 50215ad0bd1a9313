import type { Command } from 'commander';
import { buildProgram } from '../../src/cli/program';

const below = (command: Command): Command[] => [command, ...command.commands.flatMap(below)];
const pathOf = (command: Command): string[] =>
  command.parent ? [...pathOf(command.parent), command.name()] : [];

/** The options with which the command would run. */
async function parsed(args: string[]) {
  const program = buildProgram(() => undefined);
  let options;
  for (const command of below(program).filter(({ commands }) => commands.length === 0))
    command.configureOutput({ writeErr: () => undefined }).action(() => void (options = command.opts()));
  await program.parseAsync(args, { from: 'user' });
  return options;
}

const commands = below(buildProgram(() => undefined));

test.each(commands.map((command) => [pathOf(command).join(' '), command] as const))(
  'the help of "%s" has examples that the command takes',
  async (path, command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const examples = help
      .split(/^Examples?:$/m)[1]
      .trim()
      .split('\n');
    for (const example of examples) {
      expect(example).toContain(`fhirtrace ${path}`);
      const words = example
        .split(' > ')[0]
        .match(/"[^"]*"|\S+/g)!
        .map((word) => word.replaceAll('"', ''));
      expect(await parsed(words.slice(1))).toBeDefined();
    }
  },
);

test('a command takes both --json and --format json, or neither', async () => {
  const odd = commands.filter(
    ({ options }) =>
      options.some(({ long }) => long === '--json') !==
      options.some(({ argChoices }) => argChoices?.includes('json')),
  );
  expect(odd.map(pathOf)).toEqual([]);
  for (const args of [
    ['check', '--format', 'json'],
    ['tree', '--json'],
    ['lookback', '--donor', '1', '--json', '--format', 'json'],
  ])
    expect(await parsed(args)).toMatchObject({ json: true, format: 'json' });
  await expect(parsed(['tree', '--json', '--format', 'csv'])).rejects.toThrow(
    '--json does not go with --format csv',
  );
});
