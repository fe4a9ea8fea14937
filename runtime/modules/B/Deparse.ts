// There is no op tree to turn back into Perl, so a sub's text is taken from its source, as it was written.
import { callScalar } from '../../core/calls';
import { die, unsupported } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { stashNamed } from '../../core/symbols';
import { Code, type SubSpan } from '../../values/code';
import { isNumeric, toStr, toText } from '../../values/convert';
import { newHashRef } from '../../values/hash';
import { isReference } from '../../values/references';
import type { Str, Value } from '../../values/types';
import { decodeUtf8Leniently } from '../../values/utf8';
import { fromText } from '../../values/wide-string';
import { doubleQuoted } from '../Data/dumper-quoting';
import { loadModules, setVersion } from '../module-definition';
import { pragmasOf } from './ambient-pragmas';

function constantText(value: Value): string {
  if (isReference(value)) unsupported('deparsing a constant that is a reference');
  return value === undefined ? 'undef' : isNumeric(value) ? toText(value) : doubleQuoted(toStr(value));
}

/** What is between the braces, with its own here-documents and no others. */
function bodyOf(source: string, [, brace, end, , , , , { foreign, trailing } = {}]: SubSpan): string {
  const enclosesForeign = foreign !== undefined && foreign[0] > brace && foreign[0] < end;
  const [cut, resumption] = enclosesForeign ? foreign : [end - 1, end - 1];
  const text = source.slice(brace + 1, cut) + source.slice(resumption, end - 1);
  const documents = trailing && source.slice(Math.max(trailing[0], foreign?.[1] ?? 0), trailing[1]);
  if (documents) return `${text.trim()}\n${documents.replace(/(?<!\n)$/, '\n')}`;
  // A body of several lines may end with a here-document, whose last line must stay as it is.
  if (text.trim().includes('\n') || text.includes('#')) return `${text.trim()}\n`;
  return text.trim().replace(/(?<=[^;])$/, ';');
}

/** Whether it may use a variable that an `our` outside it declares. */
function mayUsePackageVariable(body: string, code: Code): boolean {
  return [...body.matchAll(/[$@%]#?\{?([A-Za-z]\w*|_\w+)\b(?!::)/g)].some(
    ([, name]) => !/^[ab]$/.test(name) && code.home?.symbols.has(name) === true,
  );
}

/** What follows `sub` in a definition of `code`. The lines that were not written in it are joined by `lineBreak`. */
export function sourceOf(code: Code, lineBreak = '\n'): Str {
  const { span, origin, isConstant, isNative, isLvalue, isMethod } = code.traits;
  const prototype = code.prototype === undefined ? '' : `(${code.prototype}) `;
  if (isNative && isConstant) return `() { ${constantText(callScalar(code, []))} }`;
  if (!code.isDefined || isNative) return `${prototype};`;
  const refusal = `deparsing ${code.fullName}, whose source is not kept`;
  if (span === undefined || origin === undefined) unsupported(refusal);
  const [start, brace, end, isUtf8] = span;
  if (origin.source[brace] !== '{' || origin.source[end - 1] !== '}') unsupported(refusal);
  const [head, body] = [origin.source.slice(start, brace).trim(), bodyOf(origin.source, span)];
  const packageName = code.home?.name ?? 'main';
  const pragmas = pragmasOf(span);
  const hasSignature = /(?:^|[\s)])\(/.test(head) && (/[$@%][A-Za-z]/.test(head) || /signatures/.test(pragmas.join()));
  const hasStrictVars = /use strict(?:;|.*vars)/.test(pragmas.join());
  const lines = [
    ...(packageName === 'main' ? [] : [`package ${packageName};`]),
    ...pragmas,
    ...(hasStrictVars && mayUsePackageVariable(body, code) ? ["no strict 'vars';"] : []),
    // The text is compiled where signatures may be off, so the signature goes on a sub within it.
    hasSignature ? `goto sub ${head} { ${body} };` : body,
  ];
  const attributes = isLvalue || isMethod ? `: ${isLvalue ? 'lvalue ' : ''}${isMethod ? 'method ' : ''}` : '';
  const bytes = `${prototype}${attributes}{${lines.map((line) => `${lineBreak}    ${line}`).join('')}${lineBreak}}`;
  return isUtf8 || origin.isWideSource ? fromText(decodeUtf8Leniently(bytes)) : bytes;
}

export function install(): void {
  loadModules('B', 'Carp');
  setVersion('B::Deparse', '1.85');
  defineFunction('B::Deparse::new', (className) => Object.assign(newHashRef(), { stash: stashNamed(toText(className)) }));
  defineFunction('B::Deparse::coderef2text', (_deparser, code) =>
    code instanceof Code ? sourceOf(code) : die('Usage: ->coderef2text(CODEREF)'),
  );
  // It only lets the text leave pragmas out, and the text is as correct with them.
  defineFunction('B::Deparse::ambient_pragmas', (_deparser, ...pairs) =>
    pairs.length % 2 === 0 ? [] : die('The ambient_pragmas method expects an even number of args'),
  );
  defineFunction('B::Deparse::compile', () => unsupported('B::Deparse::compile'));
}
