const fs = require('node:fs');
const path = require('node:path');
const { allFixtures, command, expectationOf, root, transcript } = require('../fixtures');

for (const fixture of allFixtures()) {
  test.concurrent(`${path.relative(path.join(root, 'fixtures'), fixture)} through run, unoptimized`, async () => {
    const args = [command, 'run', '--no-optimize', path.basename(fixture)];
    expect(await transcript(process.execPath, args, path.dirname(fixture))).toBe(fs.readFileSync(expectationOf(fixture), 'latin1'));
  });
}
