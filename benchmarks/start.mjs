// How long a program takes to start and to build, each beside what it is fair to compare it with.
import fs from 'node:fs';
import { median, perl2js, timed } from './timing.mjs';

/** A short time needs more runs to be steady. */
const SHORT_RUNS = 7;

const TEST_SCRIPT = `use strict; use warnings; use Test::More;
is 1 + 1, 2, 'sum'; like 'abc', qr/b/; is_deeply [1, { a => 2 }], [1, { a => 2 }];
done_testing;
`;

const subNumbered = (number) => `sub total_${number} {
    my ($table, @keys) = @_;
    my $sum = ${number};
    for my $key (sort @keys) {
        next if $key !~ /^item_(\\d+)$/;
        $sum += $table->{$key}{price} * $1;
    }
    return wantarray ? ($sum, scalar @keys) : "total: $sum";
}
`;

function secondsOf(command, env) {
  const { seconds, failure } = timed(command, env);
  if (failure !== undefined) throw new Error(`${command.join(' ')} failed\n${failure}`);
  return seconds;
}

/** The two are timed in turn, so that a busy moment slows both. */
function compared(name, measure, baselineName, measureBaseline, runs) {
  const pairs = Array.from({ length: runs }, () => [measure(), measureBaseline()]);
  return { name, seconds: median(pairs.map(([own]) => own)), baselineName, baseline: median(pairs.map(([, other]) => other)) };
}

/** `scratch` is a folder to write in. The rows about perltidy are left out where it is not installed. */
export function startRows(scratch, runs) {
  const written = (name, text) => (fs.writeFileSync(`${scratch}/${name}`, text), `${scratch}/${name}`);
  const [empty, bundle, cache] = [written('empty.js', ''), `${scratch}/start.js`, { PERL2JS_CACHE: `${scratch}/cache` }];
  const coldBuild = (program) => {
    fs.rmSync(cache.PERL2JS_CACHE, { recursive: true, force: true });
    return secondsOf([...perl2js, 'build', program, '-o', bundle], cache);
  };
  const besideNode = (name, command) => compared(name, () => secondsOf(command, cache), 'an empty node script', () => secondsOf([process.execPath, empty]), SHORT_RUNS * runs);

  coldBuild(written('line.pl', 'print "Hello\\n";\n'));
  const rows = [besideNode('a one-line bundle', [process.execPath, bundle])];
  const test = [...perl2js, 'run', written('sums.t', TEST_SCRIPT)];
  secondsOf(test, cache);
  rows.push(besideNode('run of a Test::More script, cache warm', test));
  const [small, large] = [500, 5000].map((count) => written(`${count}.pl`, `use strict; use warnings;\n${Array.from({ length: count }, (_unset, number) => subNumbered(number)).join('')}`));
  rows.push(compared('cold build of 45,000 lines', () => coldBuild(large), 'of 4,500 lines', () => coldBuild(small), runs));

  const perltidy = process.env.PATH.split(':').map((folder) => `${folder}/perltidy`).find((file) => fs.existsSync(file));
  if (perltidy === undefined) return rows;
  rows.push(compared('cold build of perltidy', () => coldBuild(perltidy), 'perl -c', () => secondsOf(['perl', '-c', perltidy]), runs));
  const args = ['-npro', '-st', '-se', timed(['perl', '-MGetopt::Long', '-e', 'print $INC{"Getopt/Long.pm"}']).stdout];
  return [...rows, compared("perltidy's bundle on Getopt::Long", () => secondsOf([process.execPath, bundle, ...args]), 'perl', () => secondsOf(['perl', perltidy, ...args]), runs)];
}

export function startTable(rows) {
  const milliseconds = (seconds) => `${Math.round(seconds * 1000)} ms`;
  const lines = rows.map(({ name, seconds, baselineName, baseline }) => `| ${name} | ${milliseconds(seconds)} | ${baselineName}: ${milliseconds(baseline)} | ${(seconds / baseline).toFixed(1)}× |`);
  return ['| measure | time | beside | ratio |', '| --- | --- | --- | --- |', ...lines].join('\n');
}
