import type { PerlArray } from './array';
import type { Code } from './code';
import type { SpecialValue } from './counted';
import type { Glob } from './glob';
import type { PerlHash } from './hash';
import type { Instance } from './instance';
import type { Scalar, ScalarRef } from './scalar';
import type { WideString } from './wide-string';
import type { IoHandle } from '../io/handle';

/** A JavaScript string holds bytes; a `WideString` has the UTF8 flag. */
export type Str = string | WideString;

/** A `number` is a float or an integer below 10^15; a `bigint` is a larger 64-bit integer. */
export type Numeric = number | bigint;

/** An array, hash, sub, glob or handle held as a value is the reference to it. */
export type Reference = PerlArray | PerlHash | Code | Glob | IoHandle | Instance | ScalarRef;

/** Everything that a Perl scalar can hold. */
export type Value = undefined | boolean | Numeric | Str | Reference | SpecialValue;

/** A variable, element or argument: its value, or its cell once something aliases it. */
export type Slot = Value | Scalar;

/** What a sub returns. Only list context gives an array, and there a lone value stands for a list of one. */
export type Result = Value | Value[];

export const VOID = 0;
export const SCALAR = 1;
export const LIST = 2;
/** Added to the context when an `:lvalue` sub must return cells instead of values. */
export const LVALUE = 4;
/** Added as well when they will be assigned to in a list, where an array or hash must come back whole. */
export const ASSIGNED = 8;
export type Context = number;
