import { callList } from '../core/calls';
import { enterSub, leaveSub } from '../core/frames';
import { DEFAULT_HINTS } from '../core/hints';
import { LIBRARY_FOLDER } from '../core/include-path';
import { interpreter } from '../core/interpreter';
import { findMethod } from '../core/methods';
import { defineFunction } from '../core/native';
import { addSite, currentStash } from '../core/sites';
import type { Stash } from '../core/stash';
import { findStash, globNamed, stashNamed } from '../core/symbols';
import { warnByDefault, warnIf } from '../core/warnings';
import { Code } from '../values/code';
import { toText } from '../values/convert';
import { Glob } from '../values/glob';
import { isReference, referentOf } from '../values/references';
import { type Reference, type Value, VOID } from '../values/types';
import { fromText } from '../values/wide-string';
import { croakIn, defineAction, setExports, setVersion, textsOf } from './module-definition';
import { exportSymbols } from './Exporter';

function croak(message: string): never {
  return croakIn('attributes::import', message);
}

function kindOf(reference: Reference): string {
  const kind = referentOf(reference).referenceType;
  return kind === 'REF' ? 'SCALAR' : kind;
}

const markedConst = new WeakSet<Code>();

/** Applies an attribute that perl itself knows; false if it is not one. */
function applyBuiltIn(target: Reference, attribute: string): boolean {
  const isOn = attribute[0] !== '-';
  const name = isOn ? attribute : attribute.slice(1);
  if (!(target instanceof Code)) return name === 'shared' && (isOn || croak('A variable may not be unshared'));
  if (name === 'method') target.traits = { ...target.traits, isMethod: isOn };
  else if (name === 'lvalue') {
    if (target.isDefined && !target.traits.isNative && Boolean(target.traits.isLvalue) !== isOn) {
      warnByDefault('misc', `lvalue attribute ${isOn ? 'applied to' : 'removed from'} already-defined subroutine`);
    }
    target.traits = { ...target.traits, isLvalue: isOn };
  } else if (name === 'const') {
    if (isOn && !markedConst.has(target)) warnIf('misc', 'Useless use of attribute "const"');
    markedConst[isOn ? 'add' : 'delete'](target);
  } else if (/^prototype\(.*\)$/s.test(attribute)) {
    const [before, after] = [target.prototype, attribute.slice(10, -1)];
    if (before !== undefined && before !== after) {
      warnByDefault('prototype', `Prototype mismatch: sub ${target.fullName} (${before}) vs (${after})`);
    }
    target.prototype = after;
  } else if (attribute.startsWith('prototype(')) croak('Unterminated attribute parameter in attribute list');
  else return false;
  return true;
}

let ownSite: number | undefined;

/** Calls it from within `attributes::import`: a handler counts frames to find the declaration. */
function callHandler(handler: Code, args: Value[]): Value[] {
  const frame = enterSub(globNamed('attributes::import').code, ['attributes', ...args], VOID);
  const file = `${LIBRARY_FOLDER}/attributes.pm`;
  const stash = stashNamed('attributes');
  ownSite ??= addSite(1, { file, packageName: stash.name, hints: DEFAULT_HINTS, stash, names: undefined });
  interpreter.site = ownSite;
  try {
    return callList(handler, args);
  } finally {
    leaveSub(frame);
  }
}

function applyAttributes(home: Stash | undefined, target: Reference, attributes: string[]): void {
  const kind = kindOf(target);
  const custom = attributes.filter((attribute) => !applyBuiltIn(target, attribute));
  const handler = home && findMethod(home, `MODIFY_${kind}_ATTRIBUTES`);
  const refused =
    home && handler && custom.length > 0
      ? textsOf(callHandler(handler, [fromText(home.name), target, ...custom.map(fromText)]))
      : custom;
  if (refused.length > 0) croak(`Invalid ${kind} attribute${refused.length > 1 ? 's' : ''}: ${refused.join(' : ')}`);
  const reserved = custom.map((attribute) => attribute.replace(/\(.*/s, '')).filter((name) => /^\p{Lowercase}+$/u.test(name));
  const plural = reserved.length > 1 ? 's' : '';
  if (reserved.length > 0) {
    warnIf(
      'reserved',
      `${kind} package attribute${plural} may clash with future reserved word${plural}: ${reserved.join(' : ')}`,
    );
  }
}

function attributesOf(...values: Value[]): Value[] {
  const [target] = values;
  if (values.length !== 1 || !isReference(target)) croak('Usage: attributes::get $ref');
  const home = referentOf(target).stash ?? (target instanceof Code || target instanceof Glob ? target.home : currentStash());
  const builtIn =
    target instanceof Code ? [...(target.traits.isLvalue ? ['lvalue'] : []), ...(target.traits.isMethod ? ['method'] : [])] : [];
  const handler = home && findMethod(home, `FETCH_${kindOf(target)}_ATTRIBUTES`);
  return home && handler ? [...builtIn, ...callList(handler, [fromText(home.name), target])] : builtIn;
}

export function install(): void {
  setVersion('attributes', '0.36');
  setExports('attributes', { onRequest: ['get', 'reftype'], tags: { ALL: ['get', 'reftype'] } });
  defineFunction('attributes::get', attributesOf, '$');
  defineFunction('attributes::reftype', (value) => (isReference(value) ? referentOf(value).referenceType : undefined), '$');
  defineAction('attributes::import', (values) => {
    const [home, target, ...attributes] = values;
    if (isReference(target)) applyAttributes(findStash(toText(home)), target, textsOf(attributes));
    else exportSymbols('attributes', currentStash(), values);
  });
}
