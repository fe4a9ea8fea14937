// Subs as JavaScript functions:
//
//     function name(args, context) {
//       const frame = enterSub(this, args, context);
//       let $x;
//       try { ... } finally { release($x); leaveSub(frame); }
//     }
import { ASSIGNED, LVALUE } from '../../runtime/values/types';
import { getterOf, setterOf } from '../analyze/accessors';
import { EFFECT } from '../analyze/facts';
import { purityOf, recursionHook } from '../parallel/hooks';
import type { LexicalVariable, Parameter, Sub } from '../parse/ast';
import { initialize } from './assignment';
import { lowerBlock } from './blocks';
import { effect, nothingFor, scalar } from './expressions';
import * as js from './js';
import type { JS, JSStatement, Name } from './js';
import { TAIL_CALL } from './jumps';
import { choose, stopsAt } from './logic';
import { CONTEXT, FRAME, FunctionScope, identifierText, JUMP_TARGET, type Lowering, UNIT } from './lowering';
import { exitToCaller, TAKES_ERRORS } from './returned-errors';
import { createVariables, lowerStatement } from './statements';
import { constantKey, newInstance } from './variables';

const ARGS = js.name('args');

/** The body of a new JavaScript function. */
function functionBody(cx: Lowering, sub: Sub, lowerBody: () => void): JSStatement[] {
  const { fn: outer, knownSite, state, line, at, isTight } = cx;
  const fn = (cx.fn = new FunctionScope(sub));
  cx.knownSite = undefined;
  cx.isTight = false;
  cx.aboveNewFloor(lowerBody);
  Object.assign(cx, { fn: outer, knownSite, state, line, at, isTight });
  const locals = Array.from({ length: fn.temporaryCount }, (_unset, index) => js.name(`t${index + 1}`));
  if (cx.facts.sub(sub).hasLabels) locals.push(JUMP_TARGET);
  return locals.length === 0 ? fn.statements : [js.declare('let', locals.map((id) => [id])), ...fn.statements];
}

/** A function within a sub, with no frame of its own: a sort block, a replacement, a `defer`. */
export function inlineFunction(cx: Lowering, parameters: Name[], lowerBody: () => void): JS {
  const { sub, want } = cx.fn;
  const body = functionBody(cx, sub, () => {
    cx.fn.want = want;
    lowerBody();
  });
  cx.knownSite = undefined;
  return js.arrow(parameters, body);
}

function parameterValue(cx: Lowering, { sigil, fallback }: Parameter, index: number): JS {
  const given = js.invoke(FRAME, sigil === '$' ? 'argument' : 'argumentValues', js.number(index));
  if (fallback === undefined) return given;
  const isGiven = fallback.operator === '=' ? js.binary(js.invoke(FRAME, 'argumentCount'), '>', js.number(index)) : stopsAt(cx, fallback.operator.slice(0, 2), given, 'any');
  return choose(cx, isGiven, () => given, () => scalar(cx, fallback.value));
}

function bindSignature(cx: Lowering, sub: Sub, parameters: Parameter[]): void {
  const positional = parameters.filter(({ sigil }) => sigil === '$');
  const slurps = parameters.find(({ sigil }) => sigil !== '$')?.sigil ?? '';
  const counts = [positional.filter(({ isOptional }) => !isOptional).length, positional.length];
  cx.run(cx.call('checkArgumentCount', FRAME, ...counts.map(js.number), js.string(slurps)));
  if (parameters.some(({ fallback }) => fallback !== undefined)) cx.markSite();
  createVariables(cx, sub.parameterVariables.filter((variable) => !parameters.some((parameter) => parameter.variable === variable)));
  for (const [index, parameter] of parameters.entries()) {
    const { variable, fallback } = parameter;
    if (variable !== undefined) cx.run(initialize(cx, variable, parameterValue(cx, parameter, index)));
    else if (fallback !== undefined) cx.emit(js.ifElse(js.binary(js.invoke(FRAME, 'argumentCount'), '<=', js.number(index)), cx.branch(() => effect(cx, fallback.value))));
  }
}

const GETTERS = { any: 'accessField', defined: 'accessDefinedField', true: 'accessTrueField' };

function lowerAccessorShortcuts(cx: Lowering, sub: Sub): void {
  const [getter, setter] = [getterOf(sub), setterOf(sub)];
  const attempt = (name: string, shortcut: JS): void => {
    const result = js.name(name);
    cx.emit(js.declare('const', [[result, shortcut]]), js.ifElse(js.binary(result, '!==', cx.helper('NO_SHORTCUT')), [js.returning(result)]));
  };
  if (getter !== undefined) attempt('field', cx.call(GETTERS[getter.needs ?? 'any'], ARGS, constantKey(cx, getter.key)));
  if (setter !== undefined) attempt('assigned', cx.call('assignField', ARGS, constantKey(cx, setter.key), js.boolean(setter.result === 'self')));
}

function lowerSubBody(cx: Lowering, sub: Sub): void {
  const { hasArgumentArray, hasMatch } = cx.facts.sub(sub);
  const cleanup: JS[] = [];
  const bind = (id: Name, value: JS): Name => {
    cx.emit(js.declare('const', [[id, value]]));
    return id;
  };
  if (cx.facts.optimizes) lowerAccessorShortcuts(cx, sub);
  recursionHook(cx, sub, ARGS);
  if (sub.isFormat) for (const variable of sub.captures) cx.run(js.assign(cx.variable(variable), js.invoke(UNIT, 'runningInstance', js.number(variable.staticIndex ?? -1))));
  const wantsCells = sub.isLvalue ? bind(js.name('wantsCells'), js.binary(CONTEXT, '&', js.number(LVALUE | ASSIGNED))) : undefined;
  if (sub.isLvalue) cx.run(js.assign(CONTEXT, js.number(3), '&='));
  if (sub.kind !== 'main' && !sub.isPatternCode) {
    bind(FRAME, cx.call('enterSub', js.THIS, ARGS, CONTEXT));
    const takesInvocant = sub.prologue.length > 0;
    if (takesInvocant) cx.run(js.assign(js.member(FRAME, 'shifted'), js.number(1)));
    if (hasArgumentArray && !sub.isFormat) cleanup.push(cx.call('restoreArguments', bind(js.name('outerArguments'), cx.call('installArguments', takesInvocant ? js.invoke(ARGS, 'slice', js.number(1)) : ARGS))));
    cleanup.push(cx.call('leaveSub', FRAME));
    cx.fn.tailExit = cx.label('body');
    cx.fn.errorExit = exitToCaller(cx);
  }
  // A closure may drop the last reference to itself, and must keep its variables until it returns.
  if (sub.kind === 'closure' && sub.captures.size > 0) {
    cx.run(cx.call('retain', js.THIS));
    cleanup.push(cx.call('release', js.THIS));
  }
  const destination = { want: 'dynamic' as const, keeps: true, wantsCells, deliver: (value: JS) => cx.emit(js.returning(value)) };
  const isProgram = sub.kind === 'main' && cx.isProgram;
  cx.fn.result = isProgram ? undefined : destination;
  const hasLocals = sub.signature?.some(({ fallback }) => cx.facts.may(fallback?.value, EFFECT.localizes));
  const scope = { variables: [...sub.prologue.flatMap(({ declared }) => declared), ...sub.parameterVariables], restoresMatch: hasMatch, hasLocals, cleanup: cleanup.map(js.statement) };
  const body = cx.branch(() => {
    lowerBlock(cx, sub.body, cx.fn.result, scope, () => {
      for (const statement of sub.prologue) lowerStatement(cx, statement, undefined);
      if (sub.signature !== undefined) bindSignature(cx, sub, sub.signature);
    });
    cx.emit(js.returning(nothingFor(cx, 'dynamic')));
  });
  if (!cx.fn.tailExit?.isUsed) return cx.emitAll(body);
  const context = wantsCells === undefined ? CONTEXT : js.binary(CONTEXT, '|', wantsCells);
  return cx.emit(js.declare('let', [[TAIL_CALL]]), ...cx.fn.tailExit.around(body), js.returning(cx.call('runTailCall', TAIL_CALL, context)));
}

export function lowerSub(cx: Lowering, sub: Sub): JS {
  const { targets, substitutes } = cx;
  Object.assign(cx, { targets: { loops: [], gotoLabels: [] }, substitutes: new Map() });
  const body = functionBody(cx, sub, () => {
    Object.assign(cx, { state: sub.state, at: sub.at, line: cx.source.line(sub.at) });
    lowerSubBody(cx, sub);
  });
  Object.assign(cx, { targets, substitutes });
  // The `$` keeps the name apart from those of helpers, which the function would hide from its own body.
  return js.func(cx.uniqueName(sub.kind === 'main' ? 'main$' : identifierText(`${sub.state.packageName ?? 'main'}::${sub.name}`)), cx.facts.returnsErrors ? [ARGS, CONTEXT, TAKES_ERRORS] : [ARGS, CONTEXT], body);
}

function closureTemplate(cx: Lowering, sub: Sub, captures: LexicalVariable[]): JS {
  return cx.constant('template', undefined, () => {
    const traits = js.object({
      argumentUses: js.data(cx.facts.argumentUses(sub)),
      isLvalue: js.data(sub.isLvalue || undefined),
      isMethod: js.data(sub.isMethod || undefined),
      isConstant: js.data(isConstantSub(sub) || undefined),
      file: js.member(js.index(js.member(UNIT, 'states'), js.number(sub.state.index)), 'file'),
      line: js.number(cx.source.line(sub.at)),
      span: js.data(sub.span),
      pure: purityOf(cx, sub),
      origin: js.member(UNIT, 'request'),
      captureNames: js.data(captures.length > 0 ? captures.map(({ name }) => name) : undefined),
    });
    return js.object({ traits, home: sub.name === '__ANON__' ? cx.stash() : js.UNDEFINED, name: js.string(sub.name), prototype: js.data(sub.prototype) });
  });
}

/** Whether perl would inline calls of it. */
export function isConstantSub({ prototype, body }: Sub): boolean {
  const [only] = body.statements;
  return prototype === '' && body.statements.length === 1 && only.kind === 'expression' && /^(?:number|string)$/.test(only.expression.kind);
}

function makeClosure(cx: Lowering, sub: Sub): JS {
  const captures = [...sub.captures, ...sub.stateVariables];
  const create = (helper: string): JS => cx.call(helper, closureTemplate(cx, sub, captures), js.array(captures.map((variable) => cx.variable(variable))), lowerSub(cx, sub));
  // As in perl, a sub that captures nothing is made only once.
  if (captures.length === 0 && !sub.hasStringEval && sub.attributes.length === 0) return cx.constant('sub', undefined, () => create('newClosure'));
  if (sub.stateVariables.length === 0) return create('closure');
  const result = cx.temporary();
  const ownVariables = sub.stateVariables.flatMap((variable): [Name, JS?][] => [[cx.variable(variable), cx.call('temporary', newInstance(cx, variable))], [cx.stateFlag(variable)]]);
  cx.emit(js.block([js.declare('let', ownVariables), js.statement(js.assign(result, create('closure')))]));
  return result;
}

export function lowerClosure(cx: Lowering, sub: Sub): JS {
  const code = makeClosure(cx, sub);
  return sub.attributes.length === 0 ? code : cx.call('withAttributes', code, js.member(cx.stash(), 'name'), js.data(sub.attributes));
}

export function lowerLexicalSub(cx: Lowering, variable: LexicalVariable, sub: Sub): void {
  const id = cx.variable(variable);
  const define = cx.branch(() => cx.run(cx.call('defineAs', id, lowerClosure(cx, sub))));
  cx.emitAll(variable.isState ? [js.ifElse(js.not(js.member(id, 'isDefined')), define)] : define);
}
