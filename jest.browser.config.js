const { projects, maxWorkers, testTimeout } = require('./jest.config');

const { transform, globalSetup, globalTeardown } = projects.find(
  ({ displayName }) => displayName === 'graph',
);

// Apart from `npm test`, which needs no browser.
module.exports = {
  maxWorkers,
  testTimeout,
  transform,
  globalSetup,
  globalTeardown,
  testMatch: ['<rootDir>/test/browser/**/*.test.ts'],
};
