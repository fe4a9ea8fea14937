module.exports = {
  roots: ['<rootDir>/test'],
  // These need Chromium or C libraries, or take long: each has a script of its own in package.json.
  testPathIgnorePatterns: ['<rootDir>/test/browser/', '<rootDir>/test/libraries/', '<rootDir>/test/unoptimized/'],
  transform: { '\\.ts$': '<rootDir>/test/typescript-transform.js' },
  testTimeout: 120_000,
  maxConcurrency: 3,
};
