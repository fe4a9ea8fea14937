import { firstIndex, lastIndex, ordinalOf } from '../builtins/strings/characters';
import { replaceSubstring, substring } from '../builtins/strings/substring';
import { HINT } from '../core/hints';
import { defineFunction, defineSub } from '../core/native';
import { toBytes, toInteger } from '../values/convert';
import { cellOf, readAll } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { switchHint } from './hint-bits';
import { definePragma, setVariable } from './module-definition';

function byteSubstring(args: Slot[]): Value {
  const [subject, offset, length, replacement] = readAll(args);
  if (args.length < 4) return args.length < 3 ? substring(toBytes(subject), offset) : substring(toBytes(subject), offset, length);
  const cell = cellOf(args[0]);
  cell.set(toBytes(subject));
  return replaceSubstring(cell, offset, length, toBytes(replacement));
}

export function install(): void {
  definePragma('bytes', '1.09', (isOn) => switchHint(HINT.bytes, isOn));
  setVariable('bytes::hint_bits', HINT.bytes);
  defineFunction('bytes::length', (value) => (value === undefined ? undefined : toBytes(value).length), '_');
  defineFunction('bytes::chr', (value) => String.fromCharCode(toInteger(value) & 0xff), '_');
  defineFunction('bytes::ord', (value) => ordinalOf(toBytes(value)), '_');
  defineSub('bytes::substr', byteSubstring, { prototype: '$$;$$', takesAliases: true });
  defineFunction('bytes::index', (haystack, needle, position) => firstIndex(toBytes(haystack), toBytes(needle), position ?? 0), '$$;$');
  defineFunction(
    'bytes::rindex',
    (haystack, needle, position) => lastIndex(toBytes(haystack), toBytes(needle), position ?? Infinity),
    '$$;$',
  );
}
