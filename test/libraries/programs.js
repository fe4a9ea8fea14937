const path = require('node:path');
const { execute, perl2js } = require('../fixtures');
const { projectWith } = require('../projects');

/** Builds a program into a bundle and runs that. Gives its lines of output, once it has ended cleanly. */
async function linesOf(source, env) {
  const cwd = projectWith({ 'main.pl': `use strict; use warnings; use feature 'say';\n${source}` });
  expect(await perl2js(['build', 'main.pl', '-o', 'main.js'], { cwd })).toMatchObject({ status: 0 });
  const { stdout, ...rest } = await execute(process.execPath, [path.join(cwd, 'main.js')], { cwd, env });
  expect(rest).toEqual({ stderr: '', status: 0 });
  return stdout.split('\n').slice(0, -1);
}

/** Perl code that prints the message with which each statement dies. */
const failuresOf = (...statements) => statements.map((statement) => `eval { ${statement}; 1 } and say 'lived' or say $@ =~ s/ at \\S+ line .*//sr;`).join('\n');

module.exports = { failuresOf, linesOf };
