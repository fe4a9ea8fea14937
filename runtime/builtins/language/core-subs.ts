// The builtins as subs: `prototype "CORE::name"` and `&CORE::name`.
import { die } from '../../core/errors';
import { evalString } from '../../core/eval-string';
import { Code } from '../../values/code';
import { retain } from '../../values/lifetime';
import { SCALAR } from '../../values/types';
import { BUILTINS } from '../table/index';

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

/** The sub `&CORE::name`, if the builtin can be called as one. */
export function coreSub(name: string): Code | undefined {
  const builtin = BUILTINS.get(name);
  if (builtin?.prototype === undefined) return undefined;
  const tokens: string[] = builtin.prototype.match(/\\\[[^\]]*\]|\\.|\S/g) ?? [];
  const items = tokens.filter((token) => token !== ';');
  const optional = tokens.findIndex((token) => ';@_'.includes(token));
  const required = optional < 0 ? items.length : optional;
  const description = builtin.description ?? name;
  const cases = Array.from({ length: items.length - required + 1 }, (_unset, extra) => {
    const count = required + extra;
    return `return ${callWith(name, items, count)} if @_ ${items[count - 1] === '@' ? '>=' : '=='} ${count};`;
  });
  const complaint = `CORE::die((@_ < ${required} ? 'Not enough' : 'Too many') . ' arguments for ${description.replaceAll("'", "\\'")} at ' . join(' line ', (caller)[1, 2]) . ".\\n")`;
  const code = evalString(`no strict; no warnings; sub { ${cases.join(' ')} ${complaint} }`, SCALAR);
  if (!(code instanceof Code)) return undefined;
  code.prototype = builtin.prototype;
  return retain(code);
}
