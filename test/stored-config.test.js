const path = require('node:path');
const { execute, perl2js } = require('./fixtures');
const { projectWith } = require('./projects');

/** Every key that perl2js 0.1.0 took. Every later release must build from it. */
const VERSION_1 = `{
  "program": "bin/app", "output": "app.js", "includePath": ["lib"], "include": ["Plugin::*"], "exclude": ["Unwanted"],
  "assets": ["share"], "sourceMap": "inline", "optimize": true, "library": false, "target": "node",
  "parallel": true, "parallelReport": false, "threads": 2, "parallelThreshold": 1000
}`;

test('a configuration file of version 1 still builds its program', async () => {
  const cwd = projectWith({
    'perl2js.config.json': VERSION_1,
    'bin/app': 'require "Plugin/$ARGV[0].pm"; open my $in, "<", "share/word" or die $!; print <$in>;',
    'lib/Plugin/Greeting.pm': 'print "hello "; 1;',
    'share/word': 'world',
  });
  expect(await perl2js(['build'], { cwd })).toMatchObject({ status: 0 });
  const outcome = await execute(process.execPath, [path.join(cwd, 'app.js'), 'Greeting'], { cwd: projectWith({}) });
  expect(outcome).toEqual({ stdout: 'hello world', stderr: '', status: 0 });
});
