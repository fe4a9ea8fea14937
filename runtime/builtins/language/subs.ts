// Making, undefining and leaving subs.
import { substituteFor, undefinedBody } from '../../core/calls';
import { die } from '../../core/errors';
import { type Frame, frames } from '../../core/frames';
import { interpreter } from '../../core/interpreter';
import { callMethod, methodChanged } from '../../core/methods';
import { constantCode } from '../../core/native';
import { requireModule } from '../../core/require';
import type { Stash } from '../../core/stash';
import { warnIf } from '../../core/warnings';
import { quotedCode } from '../../regex/pattern';
import { PerlArray } from '../../values/array';
import { PerlHash } from '../../values/hash';
import { Code, type Container, NO_CAPTURES, type SubBody, type SubTraits } from '../../values/code';
import { keep, keepAll, releaseAll, retain, temporary } from '../../values/lifetime';
import { READ_ONLY, Scalar, UNDEF } from '../../values/scalar';
import { ASSIGNED, type Context, LIST, LVALUE, type Slot, type Value, VOID } from '../../values/types';
import { fromText } from '../../values/wide-string';

/** What is the same each time a `sub` expression is evaluated. */
export interface ClosureTemplate {
  readonly traits: SubTraits;
  readonly home: Stash | undefined;
  readonly name: string;
  readonly prototype?: string;
}

/** A new sub, whose count the caller owns. */
export function newClosure(template: ClosureTemplate, captures: Container[], body: SubBody): Code {
  const code = new Code(body, template.traits, template.home, template.name);
  code.prototype = template.prototype;
  for (let index = 0; index < captures.length; index++) captures[index].count++;
  code.captures = captures;
  return code;
}

export function closure(template: ClosureTemplate, captures: Container[], body: SubBody): Code {
  return temporary(newClosure(template, captures, body));
}

export function withAttributes(code: Code, packageName: string, attributes: readonly string[]): Code {
  requireModule('attributes');
  callMethod('attributes', 'import', [fromText(packageName), code, ...attributes.map(fromText)], VOID);
  return code;
}

/** Gives `target` the definition of `source`, so that references taken earlier see it. */
export function defineAs(target: Code, source: Code): void {
  const old = target.captures;
  target.body = source.body;
  target.isLoaded = source.isLoaded;
  target.setTraits(source.traits);
  target.prototype = source.prototype;
  target.isDefined = true;
  // A lexical sub that calls itself would otherwise never be freed.
  target.captures = source.captures.filter((captured) => captured !== target).map(retain);
  releaseAll(old);
}

export function constantSub(value: Value): Code {
  return temporary(constantCode(value));
}

export function undefineCode(code: Code | undefined): void {
  if (code === undefined) return;
  if (frames.slice(0, interpreter.depth).some((frame) => frame.code === code)) die("Can't undef active subroutine");
  if (code.traits.isConstant) warnIf('misc', `Constant subroutine ${code.name === '__ANON__' ? '(anonymous)' : code.name} undefined`);
  const captures = code.captures;
  code.body = undefinedBody;
  code.isDefined = false;
  code.prototype = undefined;
  code.setTraits({ takesAliases: true });
  code.captures = NO_CAPTURES;
  methodChanged(code.name);
  releaseAll(captures);
}

export function wantArray(context: Context): Value {
  return context === VOID ? undefined : context === LIST;
}

/** `wantarray` or `__SUB__` in a string eval, or in a file, needs the frame of the sub that it runs in. */
export function currentSub(): Code | undefined {
  return frames.slice(0, interpreter.depth).findLast(({ code }) => code !== undefined && !quotedCode.has(code))?.code;
}

/** Calls a sub whose result will be modified. With `required`, the sub must be an lvalue sub. */
export function callForCells(code: Code, args: Slot[], context: Context, required: boolean): Slot | Slot[] {
  const target = code.isDefined ? (code.traits.resolve?.(args) ?? code) : substituteFor(code);
  if (target.traits.isLvalue) return target.body(args, context | LVALUE | (required && context === LIST ? ASSIGNED : 0));
  return required ? die(`Can't modify non-lvalue subroutine call of &${target.fullName}`) : target.body(args, context);
}

/** The result of an lvalue sub, from its list of cells. */
export function lvalueResult(cells: Slot[], context: Context): Slot | Slot[] {
  return context === LIST ? keepAll(cells) : keep(cells[cells.length - 1]);
}

/** Checks what an lvalue sub gave before it is assigned to. */
export function assignableResult(slot: Slot): Scalar {
  if (!(slot instanceof Scalar) || slot === UNDEF) die(`Can't return ${slot === undefined || slot === UNDEF ? 'undef' : 'a temporary'} from lvalue subroutine`);
  return slot.magic === READ_ONLY ? die("Can't return a readonly value from lvalue subroutine") : slot;
}

/** Checks the number of arguments against a signature. `slurps` is the sigil of a last array or hash. */
export function checkArgumentCount(frame: Frame, required: number, positional: number, slurps: '' | '@' | '%'): void {
  const count = frame.argumentCount();
  if (count >= required && (count <= positional || slurps === '@' || (slurps === '%' && (count - positional) % 2 === 0))) return;
  const name = frame.code?.fullName;
  interpreter.site = frame.callerSite;
  if (count >= required && slurps === '%') die(`Odd name/value argument for subroutine '${name}'`);
  const isExact = required === positional && slurps === '';
  const expected = count < required ? `${isExact ? '' : 'at least '}${required}` : `${isExact ? '' : 'at most '}${positional}`;
  die(`Too ${count < required ? 'few' : 'many'} arguments for subroutine '${name}' (got ${count}; expected ${expected})`);
}

export function assignableResults(result: Slot | Slot[]): Slot[] {
  return (Array.isArray(result) ? result : [result]).map((slot) => {
    if (slot === undefined || slot === UNDEF) return undefined;
    return slot instanceof PerlArray || slot instanceof PerlHash ? slot : assignableResult(slot);
  });
}

export function isDefinedSub(code: Code | undefined): boolean {
  return code !== undefined && code.isDefined;
}
