module.exports = {
  roots: ['<rootDir>/test'],
  transform: { '\\.ts$': '<rootDir>/test/typescript-transform.js' },
  testTimeout: 120_000,
  maxConcurrency: 3,
};
