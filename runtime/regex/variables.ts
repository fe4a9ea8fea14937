// The variables that describe the last successful match.
import { interpreter } from '../core/interpreter';
import type { ArrayMagic } from '../values/array';
import type { Glob } from '../values/glob';
import { dieReadOnly } from '../values/scalar';
import type { Value } from '../values/types';
import type { MatchResult } from './match-result';
import { namedCaptureMagic } from './named-captures';
import { quoteRegex } from './pattern';

/** `local` leaves such a variable as it is. */
function installScalar(glob: Glob, get: (match: MatchResult) => Value): void {
  glob.scalar.magic = { get: () => interpreter.lastMatch && get(interpreter.lastMatch), set: dieReadOnly, localize: () => () => undefined };
}

function installArray(glob: Glob, sizeOf: (match: MatchResult) => number, get: (match: MatchResult, index: number) => Value): void {
  const magic: ArrayMagic = {
    size: () => (interpreter.lastMatch === undefined ? 0 : sizeOf(interpreter.lastMatch)),
    get: (index) => interpreter.lastMatch && get(interpreter.lastMatch, index),
    has: (index) => index < magic.size(),
    resize: dieReadOnly,
    set: dieReadOnly,
    delete: dieReadOnly,
    assign: dieReadOnly,
    push: dieReadOnly,
    pop: dieReadOnly,
    shift: dieReadOnly,
    unshift: dieReadOnly,
    splice: dieReadOnly,
  };
  glob.array.magic = magic;
}

/** A variable that has a value only after a match with `/p`. */
function installPreserved(glob: Glob, get: (match: MatchResult) => Value): void {
  installScalar(glob, (match) => (match.pattern.preservesMatch ? get(match) : undefined));
}

const matched = (match: MatchResult): Value => match.group(0);
const before = (match: MatchResult): Value => match.slice(0, match.start);
const after = (match: MatchResult): Value => match.slice(match.end);
const groupIfAny = (match: MatchResult, number: number): Value => (number === 0 ? undefined : match.group(number));

/** Sets up a glob of `main`, if it holds a match variable. A name such as `^MATCH` starts with a control character. */
export function installMatchVariable(glob: Glob): void {
  const name = glob.name;
  switch (name) {
    case '&':
      return installScalar(glob, matched);
    case '`':
      return installScalar(glob, before);
    case "'":
      return installScalar(glob, after);
    case '\rATCH':
      return installPreserved(glob, matched);
    case '\x10REMATCH':
      return installPreserved(glob, before);
    case '\x10OSTMATCH':
      return installPreserved(glob, after);
    case '\x0e':
    case '\fAST_SUBMATCH_RESULT':
      return installScalar(glob, (match) => groupIfAny(match, match.lastClosed));
    case '\fAST_SUCCESSFUL_PATTERN':
      return installScalar(glob, (match) => quoteRegex(match.pattern));
    case '+':
      installScalar(glob, (match) => groupIfAny(match, match.lastGroup));
      glob.hash.magic = namedCaptureMagic(false);
      return installArray(glob, (match) => match.groupCount + 1, (match, index) => match.boundary(index, 1));
    case '-':
      glob.hash.magic = namedCaptureMagic(true);
      return installArray(glob, (match) => match.lastGroup + 1, (match, index) => match.boundary(index, 0));
    case '\x03APTURE':
      glob.hash.magic = namedCaptureMagic(false);
      return installArray(glob, (match) => match.lastGroup, (match, index) => match.group(index + 1));
    case '\x03APTURE_ALL':
      glob.hash.magic = namedCaptureMagic(true);
      return;
  }
  const number = name[0] >= '1' && name[0] <= '9' ? Number(name) : 0;
  if (number > 0 && String(number) === name) installScalar(glob, (match) => match.group(number));
}
