import { integerPart } from '../../builtins/math';
import { randomFraction } from '../../builtins/random';
import { callScalar } from '../../core/calls';
import { die } from '../../core/errors';
import { defineFunction, defineSub, listOrCount, listOrLast } from '../../core/native';
import { overloadsOf } from '../../core/overload';
import { stashNamed } from '../../core/symbols';
import { warnIf } from '../../core/warnings';
import { add, multiply } from '../../operators/arithmetic';
import { compareStr, numericGreater } from '../../operators/comparison';
import { newArrayRef, PerlArray } from '../../values/array';
import { Code } from '../../values/code';
import { isTrue, toInteger, toNumber, toNumeric, toStr, toText } from '../../values/convert';
import { INTEGER_LIMIT } from '../../values/numbers';
import { isReference } from '../../values/references';
import { peek, read, readAll } from '../../values/scalar';
import type { Slot, Value } from '../../values/types';
import { setExports, setVariable, setVersion, variable } from '../module-definition';
import { BLOCK_FUNCTIONS } from './block-functions';

const OPERATION = 'subroutine entry';

const operand = (value: Value): Value =>
  typeof value === 'number' || overloadsOf(value) !== undefined ? value : toNumeric(value, OPERATION);

function accumulate(args: Slot[], combine: (left: Value, right: Value) => Value, ifEmpty: Value): Value {
  if (args.length === 0) return ifEmpty;
  let total = operand(read(args[0]));
  let index = 1;
  if (combine === add && typeof total === 'number') {
    let sum: number = total;
    for (
      let item;
      index < args.length && typeof (item = peek(args[index])) === 'number' && Math.abs(sum + item) < INTEGER_LIMIT;
      index++
    ) {
      sum += item;
    }
    total = sum;
  }
  for (; index < args.length; index++) total = combine(total, operand(read(args[index])));
  return total;
}

function extreme(args: Slot[], wantsGreatest: boolean): Value {
  let best = read(args[0]);
  let bestNumber = args.length === 0 ? 0 : operand(best);
  for (let index = 1; index < args.length; index++) {
    const value = read(args[index]);
    if (typeof value === 'number' && typeof bestNumber === 'number' && (wantsGreatest ? value < bestNumber : value > bestNumber)) continue;
    const number = operand(value);
    const isGreater =
      typeof number === 'number' && typeof bestNumber === 'number' ? bestNumber > number : isTrue(numericGreater(bestNumber, number));
    if (isGreater !== wantsGreatest ? !Number.isNaN(number) : Number.isNaN(bestNumber)) {
      best = value;
      bestNumber = number;
    }
  }
  return best;
}

function extremeString(values: Value[], order: number): Value {
  return values.reduce((best, value) => (compareStr(toStr(value, OPERATION), toStr(best, OPERATION)) === order ? value : best), values[0]);
}

function distinct(values: Value[], identity: (value: Value) => unknown): Value[] {
  const seen = new Set<unknown>();
  return values.filter((value) => seen.size < seen.add(identity(value)).size);
}

function numericIdentity(value: Value): unknown {
  const numeric = toNumeric(value, OPERATION);
  return typeof numeric === 'number' && Math.abs(numeric) >= 1e15 && Number.isFinite(numeric) ? BigInt(numeric) : numeric;
}

function wholePart(value: Value): Value {
  return overloadsOf(value) === undefined ? integerPart(toNumeric(value, OPERATION)) : integerPart(value);
}

function randomSource(): () => number {
  const custom = variable('List::Util::RAND');
  return custom instanceof Code ? () => toNumber(callScalar(custom, [])) % 1 : randomFraction;
}

function shuffle(values: Value[]): Value[] {
  const random = randomSource();
  for (let left = values.length; left > 1; left--) {
    const chosen = Math.floor(random() * left);
    [values[chosen], values[left - 1]] = [values[left - 1], values[chosen]];
  }
  return values;
}

function sample([wanted, ...rest]: Value[]): Value[] {
  const random = randomSource();
  // Perl moves the last item into the place of the count, which shows in what a given seed picks.
  const values = [...rest.slice(-1), ...rest.slice(0, -1)];
  const count = Math.min(toInteger(wanted), values.length);
  for (let index = 0; index < count; index++) {
    const chosen = index + Math.floor(random() * (values.length - index));
    [values[chosen], values[index]] = [values[index], values[chosen]];
  }
  return values.slice(0, count);
}

function pairsOf(values: Value[], name: string): Value[][] {
  if (values.length % 2 === 1) warnIf('misc', `Odd number of elements in ${name}`);
  return Array.from({ length: Math.ceil(values.length / 2) }, (_item, index) => [values[2 * index], values[2 * index + 1]]);
}

function pairObject(pair: Value[]): Value {
  const object = newArrayRef(pair);
  object.stash = stashNamed('List::Util::_Pair');
  return object;
}

function unpair(pair: Value, index: number): Value[] {
  if (!(pair instanceof PerlArray)) {
    die(
      isReference(pair)
        ? `Not an ARRAY reference at List::Util::unpairs() argument ${index}`
        : `Not a reference at List::Util::unpairs() argument ${index}`,
    );
  }
  return [pair.get(0), pair.get(1)];
}

function rowsOf(values: Value[], name: string, pickLength: (...lengths: number[]) => number): Value[][] {
  const arrays = values.map((value) =>
    value instanceof PerlArray ? value : die(`Expected an ARRAY reference to ${name}`),
  );
  const length = arrays.length === 0 ? 0 : pickLength(...arrays.map((array) => array.size()));
  return Array.from({ length }, (_item, index) => arrays.map((array) => array.get(index)));
}

const SCALAR_FUNCTIONS: Record<string, (args: Slot[]) => Value> = {
  sum: (args) => accumulate(args, add, undefined),
  sum0: (args) => accumulate(args, add, 0),
  product: (args) => accumulate(args, multiply, 1),
  min: (args) => extreme(args, false),
  max: (args) => extreme(args, true),
  minstr: (args) => extremeString(readAll(args), -1),
  maxstr: (args) => extremeString(readAll(args), 1),
};

/** These give their number of results in scalar context. */
const DISTINCT_FUNCTIONS: Record<string, (values: Value[]) => Value[]> = {
  uniq: (values) => distinct(values, (value) => (value === undefined ? undefined : toText(value))),
  uniqstr: (values) => distinct(values.map((value) => value ?? toStr(value, OPERATION)), (value) => toText(value)),
  uniqnum: (values) => distinct(values.map((value) => value ?? toNumeric(value, OPERATION)), numericIdentity),
  uniqint: (values) => distinct(values.map(wholePart), (value) => (isReference(value) ? toText(value) : numericIdentity(value))),
};

const LIST_FUNCTIONS: Record<string, (values: Value[]) => Value[]> = {
  shuffle,
  sample,
  head: ([count, ...values]) => values.slice(0, toInteger(count)),
  tail: ([count, ...values]) => (toInteger(count) === 0 ? [] : values.slice(-toInteger(count))),
  pairs: (values) => pairsOf(values, 'pairs').map(pairObject),
  unpairs: (values) => values.flatMap(unpair),
  pairkeys: (values) => pairsOf(values, 'pairkeys').map(([key]) => key),
  pairvalues: (values) => pairsOf(values, 'pairvalues').map(([, value]) => value),
};
for (const [suffix, pickLength] of Object.entries({ '': Math.max, _longest: Math.max, _shortest: Math.min })) {
  LIST_FUNCTIONS[`zip${suffix}`] = (values) => rowsOf(values, 'zip', pickLength).map((row) => newArrayRef(row));
  LIST_FUNCTIONS[`mesh${suffix}`] = (values) => rowsOf(values, 'mesh', pickLength).flat();
}

function definePairClass(): void {
  const item = (pair: Value, index: number): Value => (pair instanceof PerlArray ? pair.get(index) : die('Not an ARRAY reference'));
  defineFunction('List::Util::_Pair::key', (pair) => item(pair, 0));
  defineFunction('List::Util::_Pair::value', (pair) => item(pair, 1));
  defineFunction('List::Util::_Pair::TO_JSON', (pair) => newArrayRef([item(pair, 0), item(pair, 1)]));
}

export function install(): void {
  setVersion('List::Util', '1.6801');
  setVariable('List::Util::RAND', variable('List::Util::RAND'));
  setVariable('List::Util::XS_VERSION', '1.68_01');
  setExports('List::Util', { onRequest: Object.keys({ ...BLOCK_FUNCTIONS, ...SCALAR_FUNCTIONS, ...DISTINCT_FUNCTIONS, ...LIST_FUNCTIONS }) });
  for (const [name, body] of Object.entries(BLOCK_FUNCTIONS)) defineSub(`List::Util::${name}`, body, { prototype: '&@', takesAliases: true, aliasesForBlock: true });
  for (const [name, body] of Object.entries(SCALAR_FUNCTIONS)) defineSub(`List::Util::${name}`, body, { prototype: '@' });
  for (const [name, body] of Object.entries(DISTINCT_FUNCTIONS)) {
    defineSub(`List::Util::${name}`, (args, context) => listOrCount(body(readAll(args)), context), { prototype: '@' });
  }
  for (const [name, body] of Object.entries(LIST_FUNCTIONS)) {
    const prototype = /^(?:zip|mesh)/.test(name) ? undefined : /^(?:head|tail|sample)$/.test(name) ? '$@' : '@';
    defineSub(`List::Util::${name}`, (args, context) => {
      if (args.length === 0 && prototype === '$@') die(`Usage: List::Util::${name}(size, ...)`);
      return listOrLast(body(readAll(args)), context);
    }, { prototype });
  }
  definePairClass();
}
