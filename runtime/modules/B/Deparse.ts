// There is no op tree to turn back into Perl, so a sub's text is taken from its source, as it was written.
import { callScalar } from '../../core/calls';
import { die, unsupported } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { stashNamed } from '../../core/symbols';
import { Code } from '../../values/code';
import { isNumeric, toStr, toText } from '../../values/convert';
import { newHashRef } from '../../values/hash';
import { isReference } from '../../values/references';
import type { Str, Value } from '../../values/types';
import { decodeUtf8Leniently } from '../../values/utf8';
import { fromText } from '../../values/wide-string';
import { doubleQuoted } from '../Data/dumper-quoting';
import { setVersion } from '../module-definition';

function constantText(value: Value): string {
  if (isReference(value)) unsupported('deparsing a constant that is a reference');
  return value === undefined ? 'undef' : isNumeric(value) ? toText(value) : doubleQuoted(toStr(value));
}

/** What follows `sub` in a definition of `code`. */
export function sourceOf(code: Code): Str {
  const { span, origin, isConstant, isNative } = code.traits;
  if (isNative && isConstant) return `() { ${constantText(callScalar(code, []))} }`;
  if (!code.isDefined || isNative) return code.prototype === undefined ? ';' : `(${code.prototype});`;
  const refusal = `deparsing ${code.fullName}, whose source is not kept`;
  if (span === undefined || origin === undefined) unsupported(refusal);
  const [start, brace, end, isUtf8] = span;
  const packageName = code.home?.name ?? 'main';
  const [head, body] = [origin.source.slice(start, brace + 1).trimStart(), origin.source.slice(brace + 1, end)];
  if (!head.endsWith('{') || !body.endsWith('}')) unsupported(refusal);
  const bytes = `${head}${packageName === 'main' ? '' : ` package ${packageName};`}${body}`;
  return isUtf8 || origin.isWideSource ? fromText(decodeUtf8Leniently(bytes)) : bytes;
}

export function install(): void {
  setVersion('B::Deparse', '1.85');
  defineFunction('B::Deparse::new', (className) => Object.assign(newHashRef(), { stash: stashNamed(toText(className)) }));
  defineFunction('B::Deparse::coderef2text', (_deparser, code) =>
    code instanceof Code ? sourceOf(code) : die('Usage: ->coderef2text(CODEREF)'),
  );
  for (const name of ['compile', 'ambient_pragmas']) defineFunction(`B::Deparse::${name}`, () => unsupported(`B::Deparse::${name}`));
}
