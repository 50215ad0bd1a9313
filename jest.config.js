// Tests are not type-checked, so each file is only transpiled.
const transform = {
  '\\.ts$': [
    'ts-jest',
    { tsconfig: { isolatedModules: true, module: 'commonjs', target: 'ES2023', esModuleInterop: true } },
  ],
};

module.exports = {
  // The suites share one database and empty it.
  maxWorkers: 1,
  testTimeout: 120_000,
  projects: [
    { displayName: 'fhir', transform, testMatch: ['<rootDir>/test/fhir/**/*.test.ts'] },
    {
      displayName: 'graph',
      transform,
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: ['<rootDir>/test/(fhir|samples|browser|faults)/'],
      globalSetup: '<rootDir>/test/support/start-neo4j.js',
      globalTeardown: '<rootDir>/test/support/stop-neo4j.js',
    },
  ],
};
