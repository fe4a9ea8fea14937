import { die } from '../core/errors';
import { defineFunction, defineSub, nothing } from '../core/native';
import { textToUtf8 } from '../host/text';
import { Pattern } from '../regex/pattern';
import { isTrue, toInteger, toStr } from '../values/convert';
import { SpecialValue } from '../values/counted';
import { cellOf, HAS_POSITION, read, READ_ONLY, type Scalar } from '../values/scalar';
import type { Context, Result, Slot, Str, Value } from '../values/types';
import { decodeUtf8, hasStrayBytes, internalBytes, isAscii } from '../values/utf8';
import { fitsInBytes, textOf, upgrade, WideString } from '../values/wide-string';

function onlyArgument(name: string, args: Slot[]): Slot {
  return args.length === 1 ? args[0] : die(`Usage: utf8::${name}(sv)`);
}

/** Changes only how a string is held, which even a constant allows and which leaves `pos` alone. */
function represent(cell: Scalar, str: Str): void {
  if (cell.magic === READ_ONLY || cell.magic === HAS_POSITION) cell.store(str);
  else cell.set(str);
}

export function hasUtf8Flag(value: Value): boolean {
  return value instanceof WideString || (value instanceof SpecialValue && typeof value.asStr() !== 'string');
}

const isWellFormed = (value: Value): boolean => !(value instanceof WideString && hasStrayBytes(value.text));

function upgradeArgument(args: Slot[]): Value {
  const cell = cellOf(onlyArgument('upgrade', args));
  const value = cell.get();
  if (value === undefined) return 0;
  const wide = upgrade(toStr(value));
  if (wide !== value && !(value instanceof Pattern)) represent(cell, wide);
  return internalBytes(wide).length;
}

function downgradeArgument(args: Slot[]): Value {
  if (args.length < 1 || args.length > 2) die('Usage: utf8::downgrade(sv, failok=0)');
  const cell = cellOf(args[0]);
  const value = cell.get();
  if (!(value instanceof WideString)) return true;
  if (!fitsInBytes(value.text)) return isTrue(read(args[1])) ? false : die('Wide character in subroutine entry');
  represent(cell, value.text);
  return true;
}

function encodeArgument(args: Slot[], context: Context): Result {
  const cell = cellOf(onlyArgument('encode', args));
  cell.set(textToUtf8(textOf(toStr(cell.get(), 'subroutine entry'))));
  return nothing(context);
}

function decodeArgument(args: Slot[]): Value {
  const cell = cellOf(onlyArgument('decode', args));
  const str = toStr(cell.get(), 'subroutine entry');
  const bytes = textOf(str);
  const text = typeof str === 'string' || fitsInBytes(bytes) ? decodeUtf8(bytes) : undefined;
  if (text === undefined) cell.set(fitsInBytes(bytes) ? bytes : str);
  else cell.set(isAscii(text) ? text : new WideString(text));
  return text !== undefined;
}

export function defineUtf8Functions(): void {
  defineSub('utf8::is_utf8', (args) => hasUtf8Flag(read(onlyArgument('is_utf8', args))));
  defineSub('utf8::valid', (args) => isWellFormed(read(onlyArgument('valid', args))));
  defineSub('utf8::upgrade', upgradeArgument, { takesAliases: true });
  defineSub('utf8::downgrade', downgradeArgument, { takesAliases: true });
  defineSub('utf8::encode', encodeArgument, { takesAliases: true });
  defineSub('utf8::decode', decodeArgument, { takesAliases: true });
  for (const name of ['native_to_unicode', 'unicode_to_native']) defineFunction(`utf8::${name}`, (point) => toInteger(point));
}
