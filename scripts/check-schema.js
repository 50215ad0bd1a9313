// Fails if schema.graphql would break a client of an earlier one: that of any commit that changed
// it, and of each file named on the command line.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { buildSchema, findBreakingChanges } = require('graphql');

const git = (...args) => execFileSync('git', args, { encoding: 'utf8' });
const current = buildSchema(readFileSync('schema.graphql', 'utf8'));
const commits = git('log', '--format=%h', '--', 'schema.graphql').split('\n').filter(Boolean);
const earlier = [
  ...commits.map((commit) => [commit, git('show', `${commit}:schema.graphql`)]),
  ...process.argv.slice(2).map((file) => [file, readFileSync(file, 'utf8')]),
];

const breaks = earlier.flatMap(([name, text]) =>
  findBreakingChanges(buildSchema(text), current).map(({ description }) => `Against ${name}: ${description}`),
);
console.log(breaks.join('\n') || `schema.graphql breaks none of ${earlier.length} earlier schemas.`);
process.exitCode = breaks.length > 0 ? 1 : 0;
