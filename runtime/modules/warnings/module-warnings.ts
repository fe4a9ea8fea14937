// `warnings::enabled` and its kin, by which a module asks about the warnings of the code that called it.
import { die, dieWith, warnWith } from '../../core/errors';
import { interpreter } from '../../core/interpreter';
import { requireModule } from '../../core/require';
import { globNamed } from '../../core/symbols';
import { enablesCategory, isDefaultCategory, makesCategoryFatal, warningOffsets } from '../../core/warning-categories';
import { toInteger, toStr, toText } from '../../values/convert';
import { blessedStash, isReference } from '../../values/references';
import type { Value } from '../../values/types';
import { concatStr, fromText } from '../../values/wide-string';
import { callAt, callWithArguments, packageAt } from '../Carp/call-stack';
import { callByName, siteIn } from '../framed-subs';

const [FILE, LINE, WARNING_BITS] = [1, 2, 9];
const debuggerSite = siteIn('warnings', 'DB');
const carp = (name: string, ...args: Value[]): Value => callByName(globNamed(`Carp::${name}`), args);

/** Blames the line that called the function. */
function refuse(message: string): never {
  const call = callAt(0);
  return die(`${message} at ${toText(call[FILE])} line ${toText(call[LINE])}.\n`);
}

/** The level of the call into the outermost method of the class. */
function levelOfCallIntoClass(className: string): number {
  let level = 1;
  while (blessedStash(callWithArguments(level, debuggerSite).args?.[0])?.name === className) level++;
  return level - 1;
}

/** It runs in the frame of `warnings::NAME`. */
export function checkWarning(name: string, isAtLevel: boolean, values: Value[]): Value {
  requireModule('Carp');
  const speaks = name.startsWith('warn');
  const extra = Number(speaks) + Number(isAtLevel);
  if (values.length > extra + 1 || values.length < (isAtLevel ? extra + 1 : extra)) {
    const parameters = isAtLevel ? `category, level${speaks ? ", 'message'" : ''}` : speaks ? "[category,] 'message'" : '[category]';
    refuse(`Usage: warnings::${name}${isAtLevel ? '_at_level' : ''}(${parameters})`);
  }
  const subject = values.length > extra ? values[0] : fromText(packageAt(0) ?? 'main');
  const category = isReference(subject) ? (blessedStash(subject)?.name ?? refuse('not an object')) : toText(subject);
  if (!warningOffsets.has(category)) {
    if (values.length > extra) refuse(`Unknown warnings category '${category}'`);
    refuse(`package '${category}' not registered for warnings`);
  }
  const level = isAtLevel
    ? toInteger(values[1]) + 1
    : isReference(subject) ? levelOfCallIntoClass(category) : toInteger(carp('short_error_loc'));
  const call = level === 0 && !isReference(subject) ? [] : callAt(level);
  const bits = call[WARNING_BITS] === undefined ? undefined : toText(call[WARNING_BITS]);
  const isEnabled =
    interpreter.forcedWarnings ??
    (bits === undefined ? interpreter.warnGlobally || isDefaultCategory(category) : enablesCategory(bits, category));
  const isFatal = bits !== undefined && makesCategoryFatal(bits, category);
  if (!speaks) return Number(name === 'enabled' ? isEnabled : isFatal);
  if (name === 'warnif' && !isEnabled) return undefined;
  if (!isAtLevel) return carp(isFatal ? 'croak' : 'carp', values.at(-1));
  const place = ` at ${toText(call[FILE])} line ${toText(call[LINE])}.\n`;
  (isFatal ? dieWith : warnWith)(concatStr(toStr(values[2]), fromText(place)));
  return 1;
}
