module.exports = {
  roots: ['<rootDir>/test'],
  // These need Chromium or C libraries: see `npm run test:browser` and `npm run test:libraries`.
  testPathIgnorePatterns: ['<rootDir>/test/browser/', '<rootDir>/test/libraries/'],
  transform: { '\\.ts$': '<rootDir>/test/typescript-transform.js' },
  testTimeout: 120_000,
  maxConcurrency: 3,
};
