// POSIX::Termios.
import { blessInto } from '../../core/destructors';
import { die } from '../../core/errors';
import { stashNamed } from '../../core/symbols';
import { callWithTermios, newTermios } from '../../host/posix';
import { toInteger, toText } from '../../values/convert';
import { referToScalar, type Scalar, ScalarRef, temporaryScalar } from '../../values/scalar';
import type { Value } from '../../values/types';
import { defineChecked, type FunctionTable } from '../checked-functions';
import { systemResult } from './system-functions';

const CONTROL_CHARACTERS = 17;
const CONTROL_CHARACTER_COUNT = 32;

const structures = new WeakMap<Scalar, Uint8Array>();

const structureOf = (object: Value): Uint8Array =>
  (object instanceof ScalarRef ? structures.get(object.target) : undefined) ?? die('termios_ref is not of type POSIX::Termios');
const flagsOf = (object: Value): Uint32Array => new Uint32Array(structureOf(object).buffer);

function characterOffset(value: Value, operation: string): number {
  const index = toInteger(value);
  return index >= 0 && index < CONTROL_CHARACTER_COUNT ? CONTROL_CHARACTERS + index : die(`Bad ${operation} subscript`);
}

export function defineTermios(): void {
  const methods: FunctionTable = {
    'new(packname = "POSIX::Termios", ...)'(className = 'POSIX::Termios') {
      const cell = blessInto(temporaryScalar(), stashNamed(toText(className)));
      structures.set(cell, newTermios());
      return referToScalar(cell);
    },
    'getattr(termios_ref, fd = 0)': (object, descriptor) =>
      systemResult(callWithTermios('tcgetattr', toInteger(descriptor), structureOf(object))),
    'setattr(termios_ref, fd = 0, optional_actions = 0)': (object, descriptor, when) =>
      systemResult(callWithTermios('tcsetattr', toInteger(descriptor), toInteger(when), structureOf(object))),
    'getcc(termios_ref, ccix)': (object, index) => structureOf(object)[characterOffset(index, 'getcc')],
    'setcc(termios_ref, ccix, cc)': (object, index, character) =>
      void (structureOf(object)[characterOffset(index, 'setcc')] = toInteger(character)),
  };
  ['iflag', 'oflag', 'cflag', 'lflag'].forEach((name, index) => {
    methods[`get${name}(termios_ref)`] = (object) => flagsOf(object)[index];
    methods[`set${name}(termios_ref, flag)`] = (object, flags) => void (flagsOf(object)[index] = toInteger(flags));
  });
  for (const name of ['ispeed', 'ospeed']) {
    methods[`get${name}(termios_ref)`] = (object) => callWithTermios(`cfget${name}`, structureOf(object));
    methods[`set${name}(termios_ref, speed)`] = (object, speed) =>
      systemResult(callWithTermios(`cfset${name}`, structureOf(object), toInteger(speed)));
  }
  defineChecked('POSIX::Termios', methods);
}
