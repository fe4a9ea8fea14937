// The builtins as subs: `prototype "CORE::name"` and `&CORE::name`.
import { caller } from '../../core/caller';
import { die, dieWith } from '../../core/errors';
import { evalString } from '../../core/eval-string';
import { frames } from '../../core/frames';
import { interpreter } from '../../core/interpreter';
import { localScalar, withLocals } from '../../core/local';
import { defineSub } from '../../core/native';
import { currentStash, lineOf, stateOf } from '../../core/sites';
import { errorGlob } from '../../core/well-known';
import { Code, type SubBody } from '../../values/code';
import type { Glob } from '../../values/glob';
import { retain } from '../../values/lifetime';
import { read, readAll } from '../../values/scalar';
import { SCALAR } from '../../values/types';
import { fromText } from '../../values/wide-string';
import { BUILTINS } from '../table/index';
import { valueToDieWith, warnList } from './exceptions';
import { bless } from './references';
import { currentSub, wantArray } from './subs';

const SYNTAX_WORDS = new Set(
  `and cmp default defer do dump else elsif eq eval for foreach format ge given goto grep gt if isa last le local lt m map my ne next no or
   our package q qq qr qw qx redo require return s sort split state sub tr try catch finally unless until use when while x xor y
   BEGIN END INIT CHECK UNITCHECK AUTOLOAD DESTROY __DATA__ __END__ class field method ADJUST any all`.split(/\s+/),
);

const KEYWORD_PROTOTYPES: Record<string, string> = { __FILE__: '', __LINE__: '', __PACKAGE__: '', __CLASS__: '', evalbytes: '_', not: '$;', dump: '' };

export function corePrototype(name: string): string | undefined {
  if (Object.hasOwn(KEYWORD_PROTOTYPES, name)) return KEYWORD_PROTOTYPES[name];
  if (!BUILTINS.has(name) && !SYNTAX_WORDS.has(name)) die(`Can't find an opnumber for '${name}'`);
  return BUILTINS.get(name)?.prototype;
}

/** The Perl source of one call of a builtin with `count` arguments from `@_`. */
function callWith(name: string, items: string[], count: number): string {
  const operands = items.slice(0, count).map((item, index) => {
    if (item === '@') return `@_[${index} .. $#_]`;
    if (item[0] !== '\\') return `$_[${index}]`;
    return item.includes('%') && item.includes('@') ? `AGGREGATE{$_[${index}]}` : `${item.replace(/[\\[]/g, '')[0]}{$_[${index}]}`;
  });
  const call = `CORE::${name}(${operands.join(', ')})`;
  if (!call.includes('AGGREGATE')) return call;
  const [onHash, onArray, onScalar] = ['%', '@', '$'].map((sigil) => call.replace('AGGREGATE', sigil));
  const otherwise = items[0].includes('$') ? `builtin::reftype($_[0]) eq 'ARRAY' ? ${onArray} : ${onScalar}` : onArray;
  return `(builtin::reftype($_[0]) eq 'HASH' ? ${onHash} : ${otherwise})`;
}

/** Those that look at their caller, and so cannot be wrapped in a sub of Perl. */
const FRAMELESS: Record<string, SubBody> = {
  __SUB__: currentSub,
  __PACKAGE__: () => currentStash().perlName,
  __FILE__: () => fromText(stateOf(interpreter.site).file),
  __LINE__: () => lineOf(interpreter.site),
  wantarray: () => (interpreter.depth === 0 ? undefined : wantArray(frames[interpreter.depth - 1].context)),
  caller: (args, context) => caller(context, ...readAll(args)),
  bless: ([reference, ...rest]) => bless(read(reference), ...readAll(rest)),
  die: (args) => dieWith(valueToDieWith(readAll(args))),
  warn: (args) => warnList(readAll(args)),
};

/** Gives a new glob of `CORE::` its sub, if the builtin can be called as one. */
export function installCoreSub(glob: Glob): void {
  const { name } = glob;
  const prototype = BUILTINS.get(name)?.prototype ?? KEYWORD_PROTOTYPES[name];
  if (typeof prototype !== 'string') return;
  let wrapper: Code | undefined;
  const wrapped: SubBody = (args, context) => (wrapper ??= wrapperFor(name, prototype)).body(args, context);
  defineSub(glob.fullName, Object.hasOwn(FRAMELESS, name) ? FRAMELESS[name] : wrapped, { prototype, takesAliases: true });
}

function wrapperFor(name: string, prototype: string): Code {
  const tokens: string[] = prototype.match(/\\\[[^\]]*\]|\\.|\S/g) ?? [];
  const items = tokens.filter((token) => token !== ';');
  const optional = tokens.findIndex((token) => ';@_'.includes(token));
  const required = optional < 0 ? items.length : optional;
  const description = BUILTINS.get(name)?.description ?? name;
  const cases = Array.from({ length: items.length - required + 1 }, (_unset, extra) => {
    const count = required + extra;
    return `return ${callWith(name, items, count)} if @_ ${items[count - 1] === '@' ? '>=' : '=='} ${count};`;
  });
  const complaint = `CORE::die((@_ < ${required} ? 'Not enough' : 'Too many') . ' arguments for ${description.replaceAll("'", "\\'")} at ' . join(' line ', (caller)[1, 2]) . ".\\n")`;
  const code = withLocals(() => {
    localScalar(errorGlob);
    return evalString(`no strict; no warnings; sub { ${cases.join(' ')} ${complaint} }`, SCALAR);
  });
  return code instanceof Code ? retain(code) : die(`&CORE::${name} cannot be called directly`);
}
