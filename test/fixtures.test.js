const fs = require('node:fs');
const path = require('node:path');
const { allFixtures, command, expectationOf, perl2js, root, transcript } = require('./fixtures');
const { projectWith } = require('./projects');

for (const fixture of allFixtures()) {
  const [folder, name] = [path.dirname(fixture), path.basename(fixture)];
  const title = path.relative(path.join(root, 'fixtures'), fixture);
  const expected = () => fs.readFileSync(expectationOf(fixture), 'latin1');

  test.concurrent(`${title} through run`, async () => {
    expect(await transcript(process.execPath, [command, 'run', name], folder)).toBe(expected());
  });

  if (/^# Cannot be built: /m.test(fs.readFileSync(fixture, 'latin1'))) continue;
  test.concurrent(`${title} as a bundle`, async () => {
    const bundle = path.join(projectWith({}), 'app.js');
    expect(await perl2js(['build', name, '-o', bundle], { cwd: folder })).toMatchObject({ status: 0 });
    expect(await transcript(process.execPath, [bundle], folder)).toBe(expected());
    fs.rmSync(bundle);
  });
}
