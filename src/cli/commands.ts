// The commands other than `run`.
import fs from 'node:fs';
import yargs from 'yargs';
import type { BuildOptions } from '../api';
import { build, check, listing, refuseToOverwrite } from './build';
import { cacheRoot } from './cache-folder';
import { CONFIG_FILE, readConfig, SOURCE_MAP_PLACES, TARGETS } from './config';
import { CommandFailure } from './failure';
import { mapPositions } from './map';
import { problemWith } from './parallel-options';
import { watch } from './watch';

const PROGRAM = { type: 'string', demandOption: true, describe: 'The Perl program' } as const;
const INCLUDE_PATH = { type: 'string', array: true, nargs: 1, default: [] as string[], defaultDescription: 'none', describe: 'A folder to look for modules in' } as const;
const IGNORE_TAINT = { type: 'boolean', describe: 'Accept -T or -t on the #! line, and make no taint checks' } as const;
const NAMES = { type: 'string', array: true, nargs: 1, default: [] as string[], defaultDescription: 'none' } as const;

function report(thrown: unknown): undefined {
  if (!(thrown instanceof CommandFailure)) throw thrown;
  if (thrown.message !== '') process.stderr.write(`perl2js: ${thrown.message}\n`);
  process.exitCode = thrown.status;
}

function reporting<Outcome>(command: () => Outcome): Outcome | undefined {
  try {
    return command();
  } catch (thrown) {
    return report(thrown);
  }
}

function buildAndReport(options: BuildOptions, usesCache: boolean): readonly string[] {
  const started = process.uptime();
  const { output, inputs, notes, moduleCount, size } = build(options, { usesCache, isQuiet: false });
  for (const note of notes) process.stderr.write(`${note}\n`);
  const seconds = process.uptime() - started;
  process.stdout.write(`${output}: ${moduleCount} module${moduleCount === 1 ? '' : 's'}, ${(size / 1e6).toFixed(1)} MB, ${seconds.toFixed(1)} s\n`);
  return inputs;
}

export function runCommand(words: string[]): void {
  const { version } = JSON.parse(fs.readFileSync(`${__dirname}/../package.json`, 'utf8')) as { version: string };
  yargs(words)
    .scriptName('perl2js')
    .usage('Compiles Perl 5 programs to JavaScript.')
    .command('run [switches] <program> [arguments..]', "Compile and run a program. Takes perl's switches, such as -e CODE. The word \"run\" is optional.")
    .command(
      'build [program]',
      'Write one file that node runs, with the modules that the program loads',
      (command) => command.positional('program', { ...PROGRAM, demandOption: false }).options({
        output: { alias: 'o', type: 'string', requiresArg: true, describe: 'The bundle to write', defaultDescription: "the program's name, ending in .js" },
        I: INCLUDE_PATH,
        include: { ...NAMES, describe: 'Also bundle a module, or with Name::Space::* all beneath a namespace' },
        exclude: { ...NAMES, describe: 'Leave a module or a namespace out' },
        asset: { ...NAMES, describe: 'Also bundle a file or folder that the program reads' },
        'source-map': { choices: SOURCE_MAP_PLACES, defaultDescription: 'external', describe: 'Where the source map goes' },
        library: { type: 'boolean', describe: "Write a module that exports a package's subs; the program is a .pm file or a module's name" },
        target: { choices: TARGETS, defaultDescription: 'node', describe: 'Where the bundle will run' },
        emit: { choices: ['ast', 'js'] as const, conflicts: 'watch', describe: "Print the file's syntax tree or JavaScript, and write nothing" },
        watch: { type: 'boolean', describe: 'Build again whenever a file changes' },
        config: { type: 'string', requiresArg: true, defaultDescription: CONFIG_FILE, describe: 'A file of these options' },
        cache: { type: 'boolean', default: true, describe: 'Reuse compiled files; --no-cache turns it off' },
        optimize: { alias: 'jit', type: 'boolean', defaultDescription: 'true', describe: 'Use the analyses; --no-optimize turns them off' },
        'ignore-taint': IGNORE_TAINT,
        parallel: { type: 'boolean', defaultDescription: 'true', describe: 'Run long, pure loops on several threads; --no-parallel turns it off' },
        threads: { type: 'number', requiresArg: true, defaultDescription: 'one for each processor', describe: 'How many threads share a parallel loop' },
        'parallel-threshold': { type: 'number', requiresArg: true, defaultDescription: '100', describe: 'The fewest iterations of a parallel loop' },
        'parallel-report': { type: 'boolean', describe: 'Say which loops can run in parallel, and why the others cannot' },
      }),
      (given) => reporting(() => {
        const config = readConfig(given.config);
        const program = given.program ?? config.program;
        if (program === undefined) throw new CommandFailure(`name a program to build, here or in ${CONFIG_FILE}`, 2);
        const problem = problemWith(given);
        if (problem !== undefined) throw new CommandFailure(problem, 2);
        const options = {
          program,
          output: given.output ?? config.output,
          includePath: [...given.I, ...(config.includePath ?? [])],
          include: [...given.include, ...(config.include ?? [])],
          exclude: [...given.exclude, ...(config.exclude ?? [])],
          assets: [...given.asset, ...(config.assets ?? [])],
          sourceMap: given.sourceMap ?? config.sourceMap,
          optimize: given.optimize ?? config.optimize ?? true,
          ignoreTaint: given.ignoreTaint ?? config.ignoreTaint,
          library: given.library ?? config.library,
          target: given.target ?? config.target,
          parallel: given.parallel ?? config.parallel,
          threads: given.threads ?? config.threads,
          parallelThreshold: given.parallelThreshold ?? config.parallelThreshold,
          parallelReport: given.parallelReport ?? config.parallelReport,
        };
        if (options.output !== undefined) refuseToOverwrite(options.output, [given.config ?? CONFIG_FILE]);
        if (given.emit !== undefined) process.stdout.write(listing(options, given.emit));
        else if (given.watch) watch(options, () => reporting(() => buildAndReport(options, given.cache)));
        else buildAndReport(options, given.cache);
      }),
    )
    .command(
      'check <program>',
      'Compile a program without running it, as perl -c does',
      (command) => command.positional('program', PROGRAM).options({ I: INCLUDE_PATH, 'ignore-taint': IGNORE_TAINT }),
      ({ program, I: includePath, ignoreTaint }) => reporting(() => check(program, includePath, ignoreTaint)),
    )
    .command(
      'map <bundle> [position]',
      'Give the Perl position of a LINE:COLUMN, or translate a stack trace or CPU profile on the standard input',
      (command) => command.positional('bundle', { type: 'string', demandOption: true }).positional('position', { type: 'string' }),
      ({ bundle, position }) => void mapPositions(bundle, position).catch(report),
    )
    .command(
      'cache <action>',
      'Show where the compile cache is, or clear it',
      (command) => command.positional('action', { choices: ['path', 'clear'] as const, demandOption: true }),
      ({ action }) => {
        const root = cacheRoot();
        if (root !== undefined && action === 'path') process.stdout.write(`${root}\n`);
        else if (root !== undefined && fs.existsSync(root)) {
          for (const name of fs.readdirSync(root)) if (/^[\da-f]{16}$/.test(name)) fs.rmSync(`${root}/${name}`, { recursive: true, force: true });
        }
      },
    )
    .demandCommand(1, 'Name a command or a program.')
    .strict()
    .version(version)
    .alias('help', 'h')
    .fail((message, error) => {
      if (error !== undefined && error.name !== 'YError') throw error;
      process.stderr.write(`perl2js: ${message}\nRun "perl2js --help" for usage.\n`);
      process.exit(2);
    })
    .parseSync();
}
