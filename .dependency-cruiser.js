// Within each folder named here, imports point down its list. Folders on one line do not import each other.
// '.' stands for the files that lie directly in the folder. The console imports nothing from the server.
const LAYERS = {
  src: [
    ['cli', 'web'],
    ['api'],
    ['jobs'],
    ['operations'],
    ['disclosure'],
    ['alerts'],
    ['cases'],
    ['trace', 'directory', 'genomics'],
    ['ingest'],
    ['sources'],
    ['threads'],
    ['access'],
    ['local-neo4j'],
    ['graph'],
    ['model'],
    ['tables'],
    ['formats'],
    ['fhir'],
    ['labels', 'time'],
    ['.'],
  ],
  'src/cases': [['.'], ['watch'], ['store'], ['model']],
  'src/trace': [['books'], ['queries'], ['walks'], ['answer'], ['rules'], ['records']],
  'src/trace/walks': [['.'], ['finish'], ['gaps'], ['draft']],
  'src/trace/rules': [['stock'], ['custody'], ['uses'], ['lineage'], ['.']],
  'src/ingest': [['.'], ['erasure'], ['corrections'], ['write'], ['rejections'], ['plan'], ['entries']],
  'src/ingest/plan': [['.'], ['decide'], ['stored']],
  'src/tables': [['.'], ['output'], ['places', 'units'], ['mapping'], ['formats'], ['cells']],
  'src/model': [['mapping'], ['families'], ['codes'], ['search'], ['.']],
};

const pathOf = (parent, folder) => (folder === '.' ? `^${parent}/[^/]+$` : `^${parent}/${folder}/`);

const oneWayRules = Object.entries(LAYERS).flatMap(([parent, layers]) => [
  ...layers.flatMap((layer, index) =>
    layer.map((folder) => ({
      name: `${parent}/${folder} imports only what is listed below it`,
      severity: 'error',
      from: { path: pathOf(parent, folder) },
      to: {
        path: `^${parent}/`,
        pathNot: [folder, ...layers.slice(index + 1).flat()].map((each) => pathOf(parent, each)),
      },
    })),
  ),
  {
    name: `every folder of ${parent} is listed in LAYERS`,
    severity: 'error',
    from: { path: `^${parent}/`, pathNot: layers.flat().map((each) => pathOf(parent, each)) },
    to: {},
  },
]);

module.exports = {
  forbidden: [
    ...oneWayRules,
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'console-uses-only-the-api',
      severity: 'error',
      from: { path: '^src/web/' },
      to: { path: '^src/(?!web/)' },
    },
    {
      name: 'readers-know-no-database',
      severity: 'error',
      from: { path: '^src/(fhir|formats|tables)/' },
      to: { path: 'neo4j' },
    },
  ],
  // With tsPreCompilationDeps, imports of types count too.
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
