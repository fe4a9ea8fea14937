import { die } from '../core/errors';
import { defineFunction } from '../core/native';
import type { Result, Value } from '../values/types';

/** Each key is a signature as its usage message shows it, such as `mktime(sec, min, isdst = -1)`. */
export type FunctionTable = Record<string, (...values: Value[]) => Result>;

export function checkArity(fullSignature: string, count: number): void {
  const parameters = /\((.*)\)/.exec(fullSignature)?.[1].match(/[^,]+/g) ?? [];
  const isOpenEnded = fullSignature.endsWith('...)');
  const required = parameters.filter((parameter) => !/=|\.\.\./.test(parameter)).length;
  if (count < required || (count > parameters.length && !isOpenEnded)) die(`Usage: ${fullSignature}`);
}

/** Defines functions that die with a usage message when given the wrong number of arguments. Gives their names. */
export function defineChecked(packageName: string, table: FunctionTable): string[] {
  return Object.entries(table).map(([signature, implementation]) => {
    const name = signature.slice(0, signature.indexOf('('));
    let acceptedCount = -1;
    defineFunction(`${packageName}::${name}`, (...values) => {
      if (values.length !== acceptedCount) checkArity(`${packageName}::${signature}`, values.length);
      acceptedCount = values.length;
      return implementation(...values);
    });
    return name;
  });
}
