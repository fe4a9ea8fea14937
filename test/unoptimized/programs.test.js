const { compare } = require('../fuzz/whole-programs');

test.each([0, 300, 600, 900, 1200, 1500])('300 generated programs from seed %i print the same with and without the analyses', async (seed) => {
  expect(await compare('unoptimized', seed, 300)).toEqual([]);
});
