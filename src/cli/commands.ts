// The commands other than `run`.
import fs from 'node:fs';
import yargs from 'yargs';
import { build, check, CommandFailure } from './build';
import { cacheRoot } from './cache-folder';

const PROGRAM = { type: 'string', demandOption: true, describe: 'The Perl program' } as const;
const INCLUDE_PATH = { type: 'string', array: true, nargs: 1, default: [] as string[], defaultDescription: 'none', describe: 'A folder to look for modules in' } as const;
const NAMES = { type: 'string', array: true, nargs: 1, default: [] as string[], defaultDescription: 'none' } as const;

function reporting(command: () => void): void {
  try {
    command();
  } catch (thrown) {
    if (!(thrown instanceof CommandFailure)) throw thrown;
    if (thrown.message !== '') process.stderr.write(`perl2js: ${thrown.message}\n`);
    process.exitCode = thrown.status;
  }
}

export function runCommand(words: string[]): void {
  const { version } = JSON.parse(fs.readFileSync(`${__dirname}/../package.json`, 'utf8')) as { version: string };
  yargs(words)
    .scriptName('perl2js')
    .usage('Compiles Perl 5 programs to JavaScript.')
    .command('run [switches] <program> [arguments..]', "Compile and run a program. Takes perl's switches, such as -e CODE. The word \"run\" is optional.")
    .command(
      'build <program>',
      'Write one file that node runs, with the modules that the program loads',
      (command) => command.positional('program', PROGRAM).options({
        output: { alias: 'o', type: 'string', requiresArg: true, describe: 'The bundle to write', defaultDescription: "the program's name, ending in .js" },
        I: INCLUDE_PATH,
        include: { ...NAMES, describe: 'Also bundle a module, or with Name::Space::* all beneath a namespace' },
        exclude: { ...NAMES, describe: 'Leave a module or a namespace out' },
        'source-map': { choices: ['external', 'inline', 'none'] as const, default: 'external' as const, describe: 'Where the source map goes' },
      }),
      ({ program, output, I: includePath, include, exclude, sourceMap }) => reporting(() => build({ program, output, includePath, include, exclude, sourceMap })),
    )
    .command(
      'check <program>',
      'Compile a program without running it, as perl -c does',
      (command) => command.positional('program', PROGRAM).options({ I: INCLUDE_PATH }),
      ({ program, I: includePath }) => reporting(() => check(program, includePath)),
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
