// Records what perl does with fixtures: `npm run record` for all of them, or `npm run record -- FILE.pl ...`.
// A fixture whose first line says `needs perl 5.N` is left alone by an older perl.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fixtures from '../test/fixtures.js';

const perl = process.env.PERL ?? 'perl';
const minor = Number(execFileSync(perl, ['-e', 'print $^V->{version}[1]']));
const chosen = process.argv.length > 2 ? process.argv.slice(2).map((file) => path.resolve(file)) : fixtures.allFixtures();

for (const fixture of chosen) {
  const needed = Number(/^#.*needs perl 5\.(\d+)/.exec(fs.readFileSync(fixture, 'latin1'))?.[1] ?? 0);
  if (needed > minor) console.log(`${path.relative('.', fixture)}: skipped, it needs perl 5.${needed}`);
  else fs.writeFileSync(fixtures.expectationOf(fixture), await fixtures.transcript(perl, [path.basename(fixture)], path.dirname(fixture)), 'latin1');
}
