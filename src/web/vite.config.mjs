export default {
  build: {
    outDir: '../../dist/web',
    emptyOutDir: true,
    // The bundle carries other people's code, so their licences ship beside it.
    license: { fileName: 'licenses.md' },
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
};
