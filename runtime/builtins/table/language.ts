import type { BuiltinTable } from './builtin';

const CONTAINER = '\\[%@]';
const TIEABLE = '\\[$@%*]';

/** The builtins that work on the language's own structures. Those without a helper have their own lowering. */
export const LANGUAGE_BUILTINS: BuiltinTable = {
  bless: { prototype: '$;$', helper: 'bless', result: 'any' },
  break: { prototype: '', result: 'any' },
  caller: { prototype: ';$', helper: 'caller', result: 'contextual' },
  chomp: { prototype: undefined, operands: '~', result: 'integer' },
  continue: { prototype: '', result: 'any' },
  defined: { prototype: undefined, operands: '_', result: 'boolean', description: 'defined operator', isPure: true },
  delete: { prototype: undefined, result: 'contextual' },
  die: { prototype: '@', helper: 'dieList', result: 'any' },
  do: { prototype: undefined, operands: '$', helper: 'doFile', result: 'contextual', description: 'do "file"' },
  each: { prototype: CONTAINER, helper: 'eachOf', result: 'contextual' },
  exists: { prototype: undefined, result: 'boolean', isPure: true },
  exit: { prototype: ';$', helper: 'exit', result: 'any' },
  keys: { prototype: CONTAINER, helper: 'keysOf', result: 'contextual', isPure: true },
  lock: { prototype: '\\[$@%&*]', result: 'any' },
  pop: { prototype: ';\\@', result: 'any' },
  pos: { prototype: ';\\[$*]', operands: '_', result: 'any', description: 'match position', isPure: true },
  prototype: { prototype: '_', helper: 'prototypeOf', result: 'any', description: 'subroutine prototype' },
  push: { prototype: '\\@@', result: 'integer' },
  ref: { prototype: '_', helper: 'ref', result: 'string', description: 'reference-type operator', isPure: true },
  require: { prototype: undefined, operands: '_', helper: 'requireValue', result: 'any' },
  reset: { prototype: ';$', helper: 'reset', result: 'any', description: 'symbol reset' },
  scalar: { prototype: undefined, operands: '$', result: 'any', isPure: true },
  shift: { prototype: ';\\@', result: 'any' },
  splice: { prototype: '\\@;$$@', result: 'contextual' },
  study: { prototype: '_', helper: 'study', result: 'boolean' },
  tie: { prototype: `${TIEABLE}$@`, result: 'any' },
  tied: { prototype: TIEABLE, result: 'any' },
  undef: { prototype: undefined, result: 'any', description: 'undef operator' },
  unshift: { prototype: '\\@@', result: 'integer' },
  untie: { prototype: TIEABLE, result: 'any' },
  values: { prototype: CONTAINER, helper: 'valuesOf', result: 'contextual', isPure: true },
  wantarray: { prototype: '', result: 'any', isPure: true },
  warn: { prototype: '@', helper: 'warnList', result: 'any' },
  __SUB__: { prototype: '', result: 'any', isPure: true },
};
