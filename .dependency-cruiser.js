// Imports point one way: cli → api → features → access → graph → fhir. The console imports none of them.
const FEATURES = ['ingest', 'locations', 'trace', 'genomics'];
const MAY_IMPORT = {
  cli: ['api', ...FEATURES, 'access', 'graph', 'fhir'],
  api: [...FEATURES, 'access', 'graph', 'fhir'],
  ...Object.fromEntries(FEATURES.map((feature) => [feature, ['access', 'graph', 'fhir']])),
  access: ['graph', 'fhir'],
  graph: ['fhir'],
  fhir: [],
};

module.exports = {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `${folder}-imports-one-way`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/[^/]+/', pathNot: `^src/(${[folder, ...allowed].join('|')})/` },
    })),
    {
      name: 'shared-files-import-no-folder',
      severity: 'error',
      from: { path: '^src/[^/]+$' },
      to: { path: '^src/[^/]+/' },
    },
    {
      name: 'console-uses-only-the-api',
      severity: 'error',
      from: { path: '^src/web/' },
      to: { path: '^src/(?!web/)' },
    },
    {
      name: 'fhir-knows-no-database',
      severity: 'error',
      from: { path: '^src/fhir/' },
      to: { path: 'neo4j' },
    },
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
