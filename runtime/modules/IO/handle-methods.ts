import { die } from '../../core/errors';
import { defineSub } from '../../core/native';
import { findGlob } from '../../core/symbols';
import type { Code } from '../../values/code';
import { toText } from '../../values/convert';
import { IMPORTED } from '../../values/glob';
import { retain } from '../../values/lifetime';
import { readAll } from '../../values/scalar';
import { SCALAR, type Value } from '../../values/types';

/** Each key is a method's usage, such as `seek(POS, WHENCE)` or `binmode([LAYER])`. */
export type MethodTable = Record<string, (handle: Value, ...values: Value[]) => Value>;

/** The sub in `CORE::GLOBAL` that code compiled now would call instead of a builtin. */
export function overrideOf(builtin: string): Code | undefined {
  const glob = findGlob(`CORE::GLOBAL::${builtin}`);
  return glob !== undefined && (glob.imported & IMPORTED['&']) !== 0 ? retain(glob.code) : undefined;
}

/** Perl's IO modules are Perl code, so they use the overrides that exist when they load. Call it from `install`. */
export function overridable(builtin: string, own: MethodTable[string]): MethodTable[string] {
  const override = overrideOf(builtin);
  return override === undefined ? own : (...values) => override.body(values, SCALAR) as Value;
}

export function defineMethods(packageName: string, table: MethodTable): void {
  for (const [usage, implementation] of Object.entries(table)) {
    const [name, parameters] = usage.split('(');
    const countOf = (text: string): number => text.match(/[A-Z]+/g)?.length ?? 0;
    const [least, most] = [countOf(parameters.split('[')[0]), /ARGS/.test(parameters) ? Infinity : countOf(parameters)];
    defineSub(`${packageName}::${name}`, (args) => {
      if (args.length <= least || args.length - 1 > most) {
        die(`usage: ${name.startsWith('new') ? toText(readAll(args)[0] ?? packageName) : '$io'}->${usage}`);
      }
      return implementation(...(readAll(args) as [Value]));
    });
  }
}

const C_MODES: Record<string, string> = { r: '<', w: '>', a: '>>' };

/** A mode of `open`, from that or one of fopen(3). */
export function toOpenMode(value: Value): string {
  const mode = toText(value);
  if (/^\+?(?:<|>>?)$/.test(mode)) return mode;
  const [, letter, plus] = /^([rwa])(\+?)$/.exec(mode) ?? die(`IO::Handle: bad open mode: ${mode}`);
  return plus + C_MODES[letter];
}
