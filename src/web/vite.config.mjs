export default {
  build: {
    outDir: '../../dist/web',
    emptyOutDir: true,
    // The world's borders are 750 kB, and load only with a map.
    chunkSizeWarningLimit: 1000,
    // The bundle carries other people's code, so their licences ship beside it.
    license: { fileName: 'licenses.md' },
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
};
