import { dieWith, hooks, warn } from '../core/errors';
import { inheritsFrom } from '../core/inheritance';
import { callee, callScalar } from '../core/calls';
import { evalBlock } from '../core/eval';
import { constantCode } from '../core/native';
import { requireModule } from '../core/require';
import type { Stash } from '../core/stash';
import { findGlob, findStash, globNamed } from '../core/symbols';
import { errorGlob } from '../core/well-known';
import { testFile } from '../io/file-tests';
import { isTrue, toBytes, toText } from '../values/convert';
import { keep } from '../values/lifetime';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { croakIn, defineAction, setVersion, textsOf } from './module-definition';
import { overridableCaller, overridableRequire } from './overridable-builtins';

function croak(message: string): never {
  return croakIn('base::import', message);
}

const isEmpty = (name: string): boolean => [...(findStash(name)?.symbols.keys() ?? [])].every((symbol) => symbol.endsWith('::'));

/** Loads a class's file if it has one; the class may as well be defined already. */
function loadClass(given: Value, load: (file: string) => Value): void {
  const name = toText(given);
  const file = `${toBytes(given).replace(/::|'/g, '/')}.pm`;
  const outerError = keep(errorGlob.scalar.get());
  // A class that exists already needs no file, so none is taken from a working directory at the end of @INC.
  const path = globNamed('main::INC').array;
  const hidesDot = path.get(-1) === '.' && !isEmpty(name);
  const placeholder = constantCode(undefined);
  if (hidesDot) path.set(-1, placeholder);
  const isLoaded = evalBlock(() => (load(file), true));
  if (hidesDot) path.assign(path.values().map((entry) => (entry === placeholder ? '.' : entry)));
  const error = keep(errorGlob.scalar.get());
  errorGlob.scalar.set(outerError);
  if (isLoaded === undefined) {
    const message = toText(error);
    if (!message.startsWith(`Can't locate ${file} in @INC`) || message.includes('\nCompilation failed in require')) dieWith(error);
  }
  if (isLoaded === undefined && isEmpty(name)) {
    const folders = textsOf(globNamed('main::INC').array.values()).join(' ');
    const advice = `    (Perhaps you need to 'use' the module which defines that package first,\n` +
      `    or make that module available in @INC (@INC contains: ${folders}).\n`;
    croak(`Base class package "${name}" is empty.\n${advice} `);
  }
  if (isLoaded === undefined && hidesDot && isTrue(testFile('f', file))) {
    croak(
      `Base class package "${name}" is not empty but "${file}" exists in the current directory.\n` +
        `    To load it, put '.' earlier in @INC, as with "use lib '.'".\n `,
    );
  }
}

/** The hook sees none of the errors. A class may set one of its own, which stays. */
function withoutDieHook(body: () => void): void {
  const outerHook = hooks.__DIE__;
  hooks.__DIE__ = undefined;
  try {
    body();
  } finally {
    hooks.__DIE__ ??= outerHook;
  }
}

function inherit(heir: Stash, classes: Value[], load: (file: string) => Value): void {
  const parents: string[] = [];
  let withFields: string | undefined;
  for (const given of classes) {
    const name = toText(given);
    if (name === heir.name) warn(`Class '${name}' tried to inherit from itself\n`);
    if ([heir, ...parents.map(findStash)].some((stash) => stash !== undefined && inheritsFrom(stash, name))) continue;
    withoutDieHook(() => loadClass(given, load));
    parents.push(name);
    if (!findGlob('fields::attr')?.hash.has(fromText(name)) && !findStash(name)?.symbols.get('FIELDS')?.slots.hash?.size()) continue;
    if (withFields !== undefined) croak("Can't multiply inherit fields");
    withFields = name;
  }
  heir.glob('ISA').array.pushAll(parents.map(fromText));
  if (withFields === undefined) return;
  requireModule('fields');
  callScalar(callee(globNamed('fields::inherit')), [fromText(heir.name), fromText(withFields)]);
}

export function install(): void {
  setVersion('base', '2.27');
  const [caller, load] = [overridableCaller('base::import'), overridableRequire()];
  defineAction('base::import', (values) => inherit(caller(), values, load));
}
