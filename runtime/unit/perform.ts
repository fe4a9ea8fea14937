// What each step does to the interpreter, whether the parser has just made it or a record is being replayed.
import { defineAs, withAttributes } from '../builtins/language/subs';
import { callee, callScalar, declaredCode } from '../core/calls';
import { captureHints, compiling, hintHash } from '../core/compiling';
import { derefCode } from '../core/dereference';
import { die, warn } from '../core/errors';
import { enterSub, leaveSub } from '../core/frames';
import { warnOfPrototypeMismatch, warnOfRedefinition } from '../core/glob-assignment';
import { interpreter } from '../core/interpreter';
import { localHash, localMark, onScopeExit, restoreLocals } from '../core/local';
import { callMethod, methodChanged } from '../core/methods';
import { refusePerlVersion, usePerlVersion } from '../core/perl-version';
import { requireFile, requireModule } from '../core/require';
import { addSite } from '../core/sites';
import { findGlob, globNamed, stashNamed } from '../core/symbols';
import { isWarningEnabled, warnByDefault, warnIf } from '../core/warnings';
import { keepingErrno } from '../io/errno';
import { ioOf } from '../io/handle';
import { openDataHandle } from '../io/index';
import { Code } from '../values/code';
import { characterText } from '../values/code-points';
import { toNumeric } from '../values/convert';
import type { Glob } from '../values/glob';
import { release, retain } from '../values/lifetime';
import { VersionString } from '../values/special';
import { type Value, VOID } from '../values/types';
import { fromUtf16 } from '../values/utf16';
import { encodeUtf8 } from '../values/utf8';
import { fromText, WideString } from '../values/wide-string';
import { addPhaseBlock, runSpecialBlock } from './phases';
import type { BeginOutcome, Step, StepPlace, StepString, SubDeclaration, SubDefinition, UseRequest } from './steps';
import { newContainer, type Unit } from './unit';

/** Gives the code being compiled hints of its own, until `restoreLocals`. */
export function localizeHints(): void {
  const { bits, warnings } = compiling;
  const pairs = hintHash().pairs();
  onScopeExit(() => Object.assign(compiling, { bits, warnings }));
  localHash(globNamed('main::\b')).assign(pairs);
}

export function moveTo(unit: Unit, place: StepPlace): void {
  interpreter.site = addSite(place[1], unit.states[place[0]]);
}

function versionValue(literal: string): Value {
  if (!/^v|\..*\./.test(literal)) return literal;
  return new VersionString(fromText(literal.replace(/[v_]/g, '').split('.').map((part) => characterText(Number(part))).join('')), literal);
}

function codeFor(unit: Unit, definition: SubDefinition, name: string, place: StepPlace, isLvalue?: boolean, isMethod?: boolean, isFormat?: boolean): Code {
  const { argumentUses, isConstant, captures, captureNames, span, kernel } = definition;
  const { file, stash } = unit.states[place[0]];
  unit.hasSubs = true;
  const traits = { argumentUses, isConstant, file, line: place[1], captureNames, span, origin: unit.request, pure: kernel && { kernel, unit }, isLvalue, isMethod, isFormat };
  const code = new Code(unit.lazyBody(definition.piece), traits, stash, name);
  code.isLoaded = false;
  if (captures !== undefined) code.captures = captures.map((index) => retain(unit.variables[index]));
  return code;
}

function declareSub(unit: Unit, declaration: SubDeclaration, definition: SubDefinition | null, place: StepPlace): void {
  const { prototype, isLvalue, isMethod, isFormat } = declaration;
  const glob = unit.globs[declaration.glob];
  const old = isFormat ? undefined : glob.code;
  if (old !== undefined || isFormat) moveTo(unit, place);
  if (old !== undefined) warnOfPrototypeMismatch(glob.name, old, prototype);
  if (definition === null) {
    if (old === undefined || !old.isDefined) {
      const stub = declaredCode(glob);
      stub.prototype = prototype;
      stub.traits = { ...stub.traits, isLvalue, isMethod };
    } else {
      if (isLvalue && !old.traits.isLvalue) warnIf('misc', 'lvalue attribute ignored after the subroutine has been defined');
      if (isMethod) old.traits = { ...old.traits, isMethod };
    }
  } else {
    const code = codeFor(unit, definition, glob.name, place, isLvalue || (old?.isDefined === false && old.traits.isLvalue), isMethod, isFormat);
    code.home = glob.slots.owner.home;
    code.name = glob.slots.owner.name;
    code.prototype = prototype;
    if (old !== undefined) warnOfRedefinition(glob.name, old, code);
    if (isFormat) {
      if (glob.slots.format !== undefined) warnIf('redefine', `Format ${glob.name} redefined`);
      release(glob.slots.format);
      glob.slots.format = retain(code);
    } else if (old === undefined || old.isDefined) glob.setCode(code);
    else {
      defineAs(old, code);
      methodChanged(glob.name);
    }
    glob.home.generation++;
    release(code);
  }
}

function use({ module, version, verb, args }: UseRequest): void {
  if (module === undefined) return (verb === 'import' ? usePerlVersion : refusePerlVersion)(version ?? '');
  requireFile(`${encodeUtf8(module).replaceAll('::', '/')}.pm`);
  if (version !== undefined) callMethod(fromText(module), 'VERSION', [versionValue(version)], VOID);
  if (verb !== undefined) callMethod(fromText(module), verb, args, VOID);
}

function beginBlockFor(unit: Unit, action: () => void, place: StepPlace): Code {
  function body(this: Code): undefined {
    const frame = enterSub(this, [], VOID);
    try {
      action();
    } finally {
      leaveSub(frame);
    }
  }
  return new Code(body, { takesAliases: false }, unit.states[place[0]].stash, 'BEGIN');
}

function begin(unit: Unit, block: Code, place: StepPlace): BeginOutcome {
  const { packageName, hints } = unit.states[place[0]];
  const { isActive, evalDepth, filters, addedLexicalSubs, packageName: outerPackage } = compiling;
  const filterCount = unit.filters.length;
  Object.assign(compiling, {
    isActive: true, evalDepth: interpreter.evalDepth, filters: unit.filters, addedLexicalSubs: [], packageName,
  });
  moveTo(unit, place);
  // As in perl, the block leaves an entry behind, so a package with only a `use` in it is not empty.
  stashNamed(packageName).glob('BEGIN');
  try {
    runSpecialBlock(block, 'BEGIN failed--compilation aborted');
    const lexicals = compiling.addedLexicalSubs.map(([name, code]) => {
      const target = findGlob(code.fullName)?.code === code ? code.fullName : unit.variables.push(retain(code)) - 1;
      return [`&${name}`, target] as const;
    });
    return { hints: captureHints(hints), lexicals, filters: unit.filters.slice(filterCount) };
  } finally {
    Object.assign(compiling, { isActive, evalDepth, filters, addedLexicalSubs, packageName: outerPackage });
  }
}

/** Perl applies a sub's attributes in a BEGIN block, and their handlers count on its frame to find the declaration. */
function applyAttributes(unit: Unit, glob: Glob, attributes: readonly string[], place: StepPlace): void {
  const code = declaredCode(glob);
  begin(unit, beginBlockFor(unit, () => withAttributes(code, (code.home ?? glob.home).name, attributes), place), place);
}

const strOf = ([text, isWide]: StepString): Value => (isWide ? new WideString(text) : text);

function overloadConstant(handler: string, source: StepString, value: StepString, usage: string | null): Value {
  const code = hintHash().get(handler) ?? die(`Constant(${source[0]}): $^H{${handler}} is not defined`);
  const cooked = handler.startsWith('q') ? strOf(value) : toNumeric(value[0]);
  return retain(callScalar(derefCode(code), [strOf(source), cooked, usage ?? undefined]) ?? die(`Constant(${source[0]}): Call to &{$^H{${handler}}} did not return a defined value`));
}

export function perform(unit: Unit, step: Step): void {
  switch (step[0]) {
    case 'glob': return void unit.globs.push(retain(globNamed(step[1])));
    case 'handle': return void ioOf(unit.globs[step[1]]);
    case 'variable': return void unit.variables.push(newContainer(step[1]));
    case 'state': {
      const packageName = step[2] ?? unit.request.packageName;
      return void unit.states.push({ file: step[1] ?? unit.request.file, packageName, hints: unit.hints[step[3]], stash: stashNamed(packageName), names: undefined });
    }
    case 'package': {
      const stash = stashNamed(step[1]);
      return step[2] === null ? undefined : void stash.glob('VERSION').scalar.set(versionValue(step[2]));
    }
    case 'assume': return;
    case 'sub': return declareSub(unit, step[1], step[2], step[3]);
    case 'attributes': return applyAttributes(unit, unit.globs[step[1]], step[2], step[3]);
    case 'load': return void keepingErrno(() => requireModule(step[1]));
    case 'phase': {
      const code = codeFor(unit, step[2], step[1], step[3]);
      moveTo(unit, step[3]);
      return step[1] === 'UNITCHECK' && unit.request.kind !== 'program' ? void unit.unitChecks.push(code) : addPhaseBlock(step[1], code);
    }
    case 'begin': {
      const { 1: action, 2: place } = step;
      const block =
        'piece' in action ? codeFor(unit, action, 'BEGIN', place) : beginBlockFor(unit, () => use(action), place);
      const outcome = begin(unit, block, place);
      unit.outcomes.push(outcome);
      return void unit.hints.push(outcome.hints);
    }
    case 'enter':
      unit.scopeMarks.push(localMark());
      return localizeHints();
    case 'leave': return restoreLocals(unit.scopeMarks.pop() ?? 0);
    case 'constant':
      moveTo(unit, step[5]);
      return void unit.constants.push(overloadConstant(step[1], step[2], step[3], step[4]));
    case 'inline': return void unit.constants.push(retain(callScalar(callee(unit.globs[step[1]]), [])));
    case 'warn':
      moveTo(unit, step[4]);
      // This one comes after the compilation, and no pragma makes it fatal.
      if (step[1] === 'once') return isWarningEnabled('once') ? warn(step[3]) : undefined;
      return (step[2] ? warnByDefault : warnIf)(step[1], step[3]);
    case 'data': return openDataHandle(unit.globs[step[1]], fromUtf16(unit.request.source), step[2], step[3]);
  }
}
