// Imports point down these lists. Folders on one line do not import each other. The console imports none of them.
const LAYERS = {
  src: [
    ['cli'],
    ['api'],
    ['trace', 'locations', 'genomics', 'ingest'],
    ['sources'],
    ['access'],
    ['graph'],
    ['model'],
    ['fhir'],
    ['labels'],
  ],
  'src/trace': [['output'], ['queries'], ['walks'], ['rules'], ['records']],
  'src/ingest': [['write'], ['rejections'], ['plan'], ['entries']],
};

const oneWayRules = Object.entries(LAYERS).flatMap(([parent, layers]) =>
  layers.flatMap((layer, index) =>
    layer.map((folder) => ({
      name: `${folder}-imports-one-way`,
      severity: 'error',
      from: { path: `^${parent}/${folder}/` },
      to: {
        path: parent === 'src' ? '^src/[^/]+/' : `^${parent}/`,
        pathNot: `^${parent}/(${[folder, ...layers.slice(index + 1).flat()].join('|')})/`,
      },
    })),
  ),
);

module.exports = {
  forbidden: [
    ...oneWayRules,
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
