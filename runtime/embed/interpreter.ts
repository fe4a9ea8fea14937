// An interpreter that is a guest of a JavaScript program.
import { loadChunk } from '../core/chunks';
import { callee } from '../core/calls';
import { dieWith, ExitRequest } from '../core/errors';
import { evalString } from '../core/eval-string';
import { DEFAULT_HINTS } from '../core/hints';
import { interpreter } from '../core/interpreter';
import { compileProgram, finishProgram, runProgram, startInterpreter } from '../core/program';
import { globNamed } from '../core/symbols';
import { nativeAccess } from '../host/process';
import { textToUtf8 } from '../host/text';
import type { UnitRequest } from '../unit/loading';
import { isTrue } from '../values/convert';
import { isReference } from '../values/references';
import { SCALAR, type Value } from '../values/types';
import type { Interpreter, InterpreterOptions } from './interface';

const { bridge, callPerl, classProxy, perlSub, textToPerl, toJavaScript } = loadChunk<typeof import('./bridge')>('embed/bridge');

export interface Guest {
  readonly interpreter: Interpreter;
  /** Runs a bundle's program as a library's: without ending it. */
  load(request: UnitRequest): void;
  run(request: UnitRequest): number;
}

function programOf(source: string): UnitRequest {
  return { kind: 'program', file: '-', source: textToUtf8(source), packageName: 'main', hints: DEFAULT_HINTS };
}

function evaluate(code: string): unknown {
  const result = evalString(textToPerl(code), SCALAR) as Value;
  const error = globNamed('main::@').scalar.get();
  return isReference(error) || isTrue(error) ? dieWith(error) : toJavaScript([result])[0];
}

function closing(finish: () => number): number {
  if (bridge.isClosed) throw new Error('This Perl interpreter has been closed');
  try {
    return finish();
  } finally {
    bridge.isClosed = true;
  }
}

function run(request: UnitRequest): number {
  interpreter.phase = 'START';
  return closing(() => runProgram(request));
}

export function startGuest(name: string, { args = [], includePath = [] }: InterpreterOptions, folders: readonly string[], isBrowser: boolean): Guest {
  nativeAccess.guest = {
    isBrowser,
    exit(status) {
      throw new ExitRequest(status);
    },
  };
  startInterpreter({ name, args: args.map(textToUtf8), includePath: [...includePath.map(textToUtf8), ...folders], executable: 'perl2js' });
  interpreter.phase = 'RUN';
  return {
    run,
    load(request) {
      interpreter.phase = 'START';
      callPerl(() => compileProgram(request)());
    },
    interpreter: {
      eval: <Result>(code: string) => callPerl(() => evaluate(code)) as Result,
      sub: (subName) => perlSub((values, context) => callee(globNamed(subName)).body(values, context)),
      class: classProxy,
      compile: (source) => callPerl(() => loadChunk<typeof import('../unit/listing')>('unit/listing').listUnit(programOf(source), 'js')),
      run: (source) => run(programOf(source)),
      close: () => void (bridge.isClosed || closing(finishProgram)),
    },
  };
}
