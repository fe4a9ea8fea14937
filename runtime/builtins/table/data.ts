import type { Builtin, BuiltinTable, ResultType } from './builtin';

const ofString = (helper: string, result: ResultType): Builtin => ({ prototype: '_', helper, result, isPure: true, heedsBytes: true });
// An overloaded function may return anything.
const ofNumber = (helper: string): Builtin => ({ prototype: '_', helper, result: 'any' });

/** The functions on strings and numbers. `length`, `substr` and `vec` take their first operand as a Slot. */
export const DATA_BUILTINS: BuiltinTable = {
  length: ofString('lengthOf', 'any'),
  substr: { prototype: '$$;$$', helper: 'substring', result: 'any', isPure: true, heedsBytes: true },
  vec: { prototype: '$$$', helper: 'getVec', result: 'numeric', isPure: true },
  index: { prototype: '$$;$', helper: 'firstIndex', result: 'integer', isPure: true, heedsBytes: true },
  rindex: { prototype: '$$;$', helper: 'lastIndex', result: 'integer', isPure: true, heedsBytes: true },
  lc: ofString('lowerCase', 'string'),
  uc: ofString('upperCase', 'string'),
  lcfirst: ofString('lowerCaseFirst', 'string'),
  ucfirst: ofString('upperCaseFirst', 'string'),
  fc: ofString('foldCase', 'string'),
  quotemeta: ofString('quoteMeta', 'string'),
  chr: { prototype: '_', helper: 'characterOf', result: 'string', isPure: true },
  ord: ofString('ordinalOf', 'numeric'),
  join: { prototype: '$@', helper: 'join', result: 'any', description: 'join or string' },
  reverse: { prototype: '@', helper: 'reverse', result: 'contextual' },
  sprintf: { prototype: '$@', helper: 'sprintf', result: 'string', isPure: true },
  pack: { prototype: '$@', helper: 'pack', chunk: 'builtins/pack/index', result: 'string', isPure: true },
  unpack: { prototype: '$_', helper: 'unpack', chunk: 'builtins/pack/index', result: 'contextual', heedsBytes: true },
  chop: { prototype: undefined, operands: '^', helper: 'chop', result: 'string' },
  crypt: { prototype: '$$', helper: 'crypt', chunk: 'builtins/crypt', result: 'any' },
  hex: ofString('parseHexadecimal', 'numeric'),
  oct: ofString('parseOctal', 'numeric'),
  abs: ofNumber('absolute'),
  int: ofNumber('integerPart'),
  sqrt: ofNumber('squareRoot'),
  sin: ofNumber('sine'),
  cos: ofNumber('cosine'),
  exp: ofNumber('exponential'),
  log: ofNumber('logarithm'),
  atan2: { prototype: '$$', helper: 'arcTangent', result: 'any' },
  rand: { prototype: ';$', helper: 'randomNumber', result: 'numeric' },
  srand: { prototype: ';$', helper: 'seedRandom', result: 'any' },
};
