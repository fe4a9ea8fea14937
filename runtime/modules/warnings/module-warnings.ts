// `warnings::enabled` and its kin, by which a module asks about the warnings of the code that called it.
import { die, dieWith, warnWith } from '../../core/errors';
import { interpreter } from '../../core/interpreter';
import { requireModule } from '../../core/require';
import { currentStash } from '../../core/sites';
import { enablesCategory, isDefaultCategory, makesCategoryFatal, warningOffsets } from '../../core/warning-categories';
import { toInteger, toStr, toText } from '../../values/convert';
import { blessedStash, isReference } from '../../values/references';
import type { Value } from '../../values/types';
import { concatStr, fromText } from '../../values/wide-string';
import { blamedLevel, shortMessage } from '../Carp';
import { type Call, callAt } from '../Carp/call-stack';

/** The call into the outermost method of the class. */
function callIntoClass(className: string): Call | undefined {
  let level = 0;
  for (let call = callAt(0); call !== undefined; call = callAt(++level)) {
    const invocant = call.args?.[0];
    if (level > 0 && (blessedStash(invocant)?.name !== className)) return callAt(level - 1);
  }
  return callAt(level - 1);
}

export function checkWarning(name: string, isAtLevel: boolean, values: Value[]): Value {
  requireModule('Carp');
  const speaks = name.startsWith('warn');
  const extra = Number(speaks) + Number(isAtLevel);
  if (values.length > extra + 1 || values.length < (isAtLevel ? extra + 1 : extra)) {
    const parameters = isAtLevel ? `category, level${speaks ? ", 'message'" : ''}` : speaks ? "[category,] 'message'" : '[category]';
    die(`Usage: warnings::${name}${isAtLevel ? '_at_level' : ''}(${parameters})`);
  }
  const subject = values.length > extra ? values[0] : currentStash().name;
  const category = isReference(subject) ? (blessedStash(subject)?.name ?? die('not an object')) : toText(subject);
  if (!warningOffsets.has(category)) {
    die(values.length > extra ? `Unknown warnings category '${category}'` : `package '${category}' not registered for warnings`);
  }
  const level = isAtLevel ? toInteger(values[1]) + 1 : blamedLevel();
  const call = isReference(subject) && !isAtLevel ? callIntoClass(category) : level === undefined ? undefined : callAt(level);
  const bits = call?.warnings;
  const isEnabled =
    interpreter.forcedWarnings ??
    (bits === undefined ? interpreter.warnGlobally || isDefaultCategory(category) : enablesCategory(bits, category));
  const isFatal = bits !== undefined && makesCategoryFatal(bits, category);
  if (!speaks) return Number(name === 'enabled' ? isEnabled : isFatal);
  if (name === 'warnif' && !isEnabled) return undefined;
  const message = isAtLevel
    ? concatStr(toStr(values[2]), fromText(` at ${call?.file} line ${call?.line}.\n`))
    : shortMessage(values.slice(-1));
  (isFatal ? dieWith : warnWith)(message);
  return 1;
}
