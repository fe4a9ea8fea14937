// How an argument appears in a backtrace.
import { callScalar } from '../../core/calls';
import { derefCode } from '../../core/dereference';
import { findMethod } from '../../core/methods';
import { codePointAt } from '../../values/code-points';
import { toInteger, toText } from '../../values/convert';
import { SpecialValue } from '../../values/counted';
import { blessedStash, describeReference, isReference } from '../../values/references';
import { ScalarRef } from '../../values/scalar';
import type { Reference, Value } from '../../values/types';
import { textOf } from '../../values/wide-string';
import { variable } from '../module-definition';

export function shortened(text: string, limit: number): [kept: string, ellipsis: string] {
  const characters = limit > 2 && text.length > limit ? [...text] : [];
  return characters.length > limit && limit > 2 ? [characters.slice(0, limit - 3).join(''), '...'] : [text, ''];
}

const printable = (text: string): string => text.replace(/[^ -~]/gu, (character) => `\\x{${codePointAt(character, 0).toString(16)}}`);
const maxLength = (): number => toInteger(variable('Carp::MaxArgLen'));

/** Whether a formatter is running, which must not be entered again by a `carp` of its own. */
let isFormatting = false;

function formatReference(reference: Reference): string {
  const stash = blessedStash(reference);
  const formatter = (stash && findMethod(stash, 'CARP_TRACE')) ?? variable('Carp::RefArgFormatter');
  if (formatter !== undefined && !isFormatting) {
    isFormatting = true;
    try {
      return toText(callScalar(derefCode(formatter), [reference]));
    } finally {
      isFormatting = false;
    }
  }
  const held = reference instanceof ScalarRef ? reference.target.value : undefined;
  if (!(held instanceof SpecialValue) || held.holderType !== 'REGEXP') return describeReference(reference);
  const [, flags, pattern] = /^\(\?\^?([a-z]*)(?:-[a-z]*)?:(.*)\)$/s.exec(textOf(held.asStr())) ?? ['', '', textOf(held.asStr())];
  const [kept, ellipsis] = shortened(printable(pattern), maxLength());
  return `qr(${kept})${ellipsis}${flags}`;
}

export function formatArgument(value: Value): string {
  if (value === undefined) return 'undef';
  if (isReference(value)) return formatReference(value);
  const text = toText(value);
  if (/^-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?$/.test(text)) return text;
  const [kept, ellipsis] = shortened(text, maxLength());
  return `"${printable(kept.replace(/["\\$@]/g, '\\$&'))}"${ellipsis}`;
}
