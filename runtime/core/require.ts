// `require` and `do FILE`.
import { getErrno, setErrno } from '../io/errno';
import { compileUnit, type UnitRequest } from '../unit/loading';
import { isNumeric, isTrue, toBytes, toStr, toText } from '../values/convert';
import { isReference } from '../values/references';
import { VersionString } from '../values/special';
import { type Context, type Result, SCALAR, type Value } from '../values/types';
import { concatStr } from '../values/wide-string';
import { die, dieWith, PerlError, withLocation } from './errors';
import { clearError, inEvalFrame } from './eval';
import { enterEvalFrame, frames, installArguments, leaveSub, restoreArguments } from './frames';
import { DEFAULT_HINTS } from './hints';
import { describeSearch, type FoundFile, locate } from './include-path';
import { nothing } from './native';
import { requirePerlVersion } from './perl-version';
import { globNamed } from './symbols';
import { interpreter } from './interpreter';
import { stateOf } from './sites';

export function moduleRequest(found: FoundFile): UnitRequest {
  return {
    kind: 'module',
    file: found.path,
    // A bundle unpacks a source only when it is needed.
    get source(): string {
      return found.source ?? '';
    },
    packageName: stateOf(interpreter.site).packageName,
    hints: DEFAULT_HINTS,
    record: found.record,
  };
}

function runFile(found: FoundFile, context: Context): Result {
  found.install?.();
  if (found.record === undefined && found.source === undefined) return 1;
  const main = compileUnit(moduleRequest(found));
  // The file sees the `@_` of the sub that loads it, which may not have a real one.
  const caller = frames.slice(0, interpreter.depth).findLast(({ code }) => code !== undefined);
  if (caller === undefined || caller.installedFor === caller.args) return main(context);
  const outer = installArguments(caller.argumentSlots());
  try {
    return main(context);
  } finally {
    restoreArguments(outer);
  }
}

/** The files that are being required, outermost first. */
const loading: string[] = [];
/** The modules that failed for want of their C part, each with the files that led to it. */
export const missingExtensions = new Map<string, string[]>();

/** Their paths. Compiling one again would only warn that its subs are redefined. */
const extensionPaths = new Set<string>();

const moduleOf = (file: string): string => file.replace(/\.pm$/, '').replaceAll('/', '::');

/** Libraries take any other error for a broken installation, and would not quietly do without the module. */
function dieForWantOfXs(name: string): never {
  const reason = `Can't locate loadable object for module ${moduleOf(name)}: perl2js does not support XS`;
  return die(`Can't locate ${name} in @INC (${reason})`);
}

export function requireFile(name: string): Value {
  const loaded = globNamed('main::INC').hash;
  if (loaded.has(name)) {
    return loaded.get(name) === undefined ? die(`Attempt to reload ${name} aborted.\nCompilation failed in require`) : 1;
  }
  if (name === '') die('Missing or undefined argument to require');
  const found = locate(name) ?? die(describeSearch(name, getErrno()));
  if (extensionPaths.has(found.path)) dieForWantOfXs(name);
  setErrno(0);
  if (!loaded.has(name) || found.hook === undefined) loaded.set(name, found.hook ?? found.path);
  let result: Value;
  const frame = enterEvalFrame({ kind: 'require', text: name }, SCALAR);
  try {
    try {
      loading.push(name);
      result = runFile(found, SCALAR) as Value;
    } finally {
      loading.pop();
      leaveSub(frame);
    }
  } catch (thrown) {
    if (!(thrown instanceof PerlError)) throw thrown;
    const module = moduleOf(name);
    if (!isReference(thrown.value) && toText(thrown.value).startsWith(`Can't locate loadable object for module ${module} `)) {
      loaded.delete(name);
      missingExtensions.set(module, [...loading]);
      extensionPaths.add(found.path);
      dieForWantOfXs(name);
    }
    loaded.set(name, undefined);
    return rethrowWith(thrown, 'Compilation failed in require');
  }
  if (isTrue(result)) return result;
  loaded.delete(name);
  return die(`${name} did not return a true value`);
}

/** Throws an error on with one more line. An exception object goes on as it is. */
export function rethrowWith(error: PerlError, line: string): never {
  if (isReference(error.value)) throw error;
  return dieWith(withLocation(concatStr(toStr(error.value), line)));
}

export function requireModule(name: string): Value {
  return requireFile(`${name.replaceAll('::', '/')}.pm`);
}

export function requireValue(operand: Value): Value {
  if (!isNumeric(operand) && !(operand instanceof VersionString)) return requireFile(toBytes(operand));
  requirePerlVersion(operand instanceof VersionString ? operand.literal : toText(operand));
  return 1;
}

export function doFile(context: Context, operand: Value): Result {
  const name = toBytes(operand);
  if (name === '') die('Missing or undefined argument to do FILE');
  const found = locate(name, operand, 'do');
  if (found === undefined) return void clearError();
  setErrno(0);
  globNamed('main::INC').hash.set(name, found.hook ?? found.path);
  return inEvalFrame({ kind: 'require', text: name }, context, () => runFile(found, context), nothing(context));
}
