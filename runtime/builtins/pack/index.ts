import { HINT } from '../../core/hints';
import { hintIsOn } from '../../core/sites';
import { toStr, toText } from '../../values/convert';
import { type Context, LIST, type Result, type Str, type Value } from '../../values/types';
import { internalBytes } from '../../values/utf8';
import { WideString } from '../../values/wide-string';
import { Packer } from './packer';
import { templateOf } from './template';
import { Unpacker } from './unpacker';

export function pack(template: Value, values: Value[]): Str {
  const operands = hintIsOn(HINT.bytes) ? values.map((value) => (value instanceof WideString ? internalBytes(value) : value)) : values;
  return new Packer(operands).run(templateOf(toText(template, 'pack'), 'pack'));
}

export function unpack(context: Context, template: Value, data: Value): Result {
  const wantsList = (context & LIST) !== 0;
  const values = new Unpacker(templateOf(toText(template, 'unpack'), 'unpack'), toStr(data, 'unpack'), !wantsList).run();
  return wantsList ? values : values[0];
}
