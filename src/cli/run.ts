// `perl2js run`, which stands in for perl itself.
import { isTerminal } from '../../runtime/host/files';
import fs from 'node:fs';
import { loadChunk } from '../../runtime/core/chunks';
import { compileProgram, finishProgram, runProgram, runStage } from '../../runtime/core/program';
import { tuneEngine } from '../../runtime/host/engine';
import { hasNodeOptions, rawArguments } from '../../runtime/host/launch';
import { environmentVariable, exitProcess } from '../../runtime/host/process';
import { printToStandardError } from '../../runtime/io/diagnostics';
import { finishIo } from '../../runtime/io/index';
import type { UnitRequest } from '../../runtime/unit/loading';
import { excerptFor } from './excerpt';
import { prepareProgram } from './program';
import { SWITCH_HELP, Switches, UsageError } from './switches';

const VERSION_BANNER = `
This is perl 5, version 42, subversion 0 (v5.42.0) built for perl2js

perl2js compiles Perl to JavaScript. Run "perl2js --help" for its commands.

`;

/** Only a person at a terminal is shown the line: a program that reads the errors gets just what perl prints. */
function showExcerpt(): void {
  if (isTerminal(2)) printToStandardError(excerptFor());
}

/** `-c`. */
function check(request: UnitRequest): number {
  if (!runStage(() => compileProgram(request))) {
    showExcerpt();
    return finishProgram();
  }
  printToStandardError(`${request.file} syntax OK\n`);
  return finishIo() ? 0 : 1;
}

function runWords(words: string[]): number {
  const switches = new Switches();
  switches.parse(words);
  switches.parse((environmentVariable('PERL5OPT') ?? '').split(/\s+/).filter(Boolean).map((word) => word.replace(/^-?/, '-')), 'PERL5OPT');
  const unicode = environmentVariable('PERL_UNICODE');
  if (unicode !== undefined) switches.useUnicode(unicode);
  if (switches.showsVersion || switches.showsHelp) {
    fs.writeSync(1, switches.showsHelp ? SWITCH_HELP : VERSION_BANNER);
    return 0;
  }
  const { monitoring } = switches;
  const isDebugged = hasNodeOptions() && loadChunk<typeof import('../../runtime/bundle/debugging')>('bundle/debugging').startDebugging();
  if (isDebugged || monitoring?.traces) switches.usesCache = false;
  const { request, records } = prepareProgram(switches, words);
  if (!hasNodeOptions()) records?.keepCodeCaches();
  const start = (): number => (switches.checksOnly ? check(request) : runProgram(request, showExcerpt));
  return monitoring === undefined ? start() : loadChunk<typeof import('./monitor')>('cli/monitor').monitor(monitoring, start);
}

export function run(): never {
  tuneEngine();
  const words = rawArguments().slice(1);
  try {
    return exitProcess(runWords(words[0] === 'run' ? words.slice(1) : words));
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    fs.writeSync(2, `${thrown.message}\n`, null, 'latin1');
    return exitProcess(2);
  }
}
