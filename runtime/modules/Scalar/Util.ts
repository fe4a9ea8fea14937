import { blessedName, isWeakSlot, referenceAddress, referenceType } from '../../builtins/builtin-functions';
import { die } from '../../core/errors';
import { defineFunction, defineSub, nothing } from '../../core/native';
import { convertOverloaded, overloadsOf } from '../../core/overload';
import { ioIn } from '../../io/handle';
import { Code, type SubBody } from '../../values/code';
import { looksLikeNumber, toNumeric, toStr, toText } from '../../values/convert';
import { isReference } from '../../values/references';
import { cellOf, read, READ_ONLY, Scalar } from '../../values/scalar';
import { DualValue, VersionString } from '../../values/special';
import type { Slot, Value } from '../../values/types';
import { unweaken, weaken } from '../../values/weak';
import { loadModules, setExports, setVersion, words } from '../module-definition';

/** What perl's `readonly` gives for a read-only value. */
const READ_ONLY_FLAG = 0x8000000;

function isNumberLike(value: Value): boolean {
  const converted = isReference(value) && overloadsOf(value) !== undefined ? convertOverloaded(value, '0+') : value;
  // A value that is both is judged by its string.
  const isBoth = converted instanceof DualValue || typeof converted === 'boolean';
  return !isReference(converted) && looksLikeNumber(isBoth ? toStr(converted) : converted);
}

function openHandle(value: Value): Value {
  const io = ioIn(value);
  return io !== undefined && (io.stream !== undefined || io.tiedObject !== undefined) ? value : undefined;
}

function setPrototype(code: Value, prototype: Value): Value {
  if (!(code instanceof Code)) die(isReference(code) ? 'set_prototype: not a subroutine reference' : 'set_prototype: not a reference');
  code.prototype = prototype === undefined ? undefined : toText(prototype);
  return code;
}

const FUNCTIONS: Record<string, (value: Value) => Value> = {
  blessed: blessedName,
  reftype: referenceType,
  refaddr: referenceAddress,
  looks_like_number: isNumberLike,
  isdual: (value) => value instanceof DualValue || typeof value === 'boolean',
  isvstring: (value) => value instanceof VersionString,
  openhandle: openHandle,
  // There is no taint mode.
  tainted: () => 0,
};

const isReadOnly = (slot: Slot): number => (slot instanceof Scalar && slot.magic === READ_ONLY ? READ_ONLY_FLAG : 0);

const onlyArgument = (args: Slot[], name: string): Slot =>
  args.length === 1 ? args[0] : die(`Usage: Scalar::Util::${name}(sv)`);

export function install(): void {
  loadModules('List::Util');
  setVersion('Scalar::Util', '1.6801');
  setExports('Scalar::Util', { onRequest: [...Object.keys(FUNCTIONS), ...words('weaken unweaken isweak readonly dualvar set_prototype')] });
  for (const [name, implementation] of Object.entries(FUNCTIONS)) {
    defineSub(`Scalar::Util::${name}`, (args) => implementation(read(onlyArgument(args, name))), { prototype: '$' });
  }
  const onCell = { prototype: '$', takesAliases: true };
  for (const [name, change] of Object.entries({ weaken, unweaken })) {
    const body: SubBody = (args, context) => (change(cellOf(onlyArgument(args, name))), nothing(context));
    defineSub(`Scalar::Util::${name}`, body, onCell);
  }
  defineSub('Scalar::Util::isweak', (args) => isWeakSlot(onlyArgument(args, 'isweak')), onCell);
  defineSub('Scalar::Util::readonly', (args) => isReadOnly(onlyArgument(args, 'readonly')), onCell);
  defineFunction('Scalar::Util::dualvar', (number, text) => new DualValue(toNumeric(number), toStr(text)), '$$');
  defineFunction('Scalar::Util::set_prototype', setPrototype, '&$');
}
