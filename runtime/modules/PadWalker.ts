// The compiler reports the variables in scope to this module: see src/parse/pads.ts.
import { die, unsupported } from '../core/errors';
import { frames } from '../core/frames';
import { interpreter } from '../core/interpreter';
import { defineFunction } from '../core/native';
import { globNamed } from '../core/symbols';
import { Code } from '../values/code';
import { toInteger, toText } from '../values/convert';
import type { Referent } from '../values/counted';
import { newHashRef } from '../values/hash';
import { isReference, referenceTo, referentOf } from '../values/references';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { setExports, setVersion, words } from './module-definition';

type Variables = Map<string, Referent>;

interface ReportedScope {
  readonly code: Code | undefined;
  readonly lexicals: Variables;
  readonly globals: Variables;
}

/** By the number of frames in use. It holds no counts, so variables are freed as they would be without it. */
const scopes: (ReportedScope | undefined)[] = [];

function noteScope(...pairs: Value[]): undefined {
  const scope: ReportedScope = { code: frames[interpreter.depth - 1]?.code, lexicals: new Map(), globals: new Map() };
  for (let index = 0; index < pairs.length; index += 2) {
    const [name, target] = [toText(pairs[index]), pairs[index + 1]];
    if (isReference(target)) scope.lexicals.set(name, referentOf(target));
    else if (name[0] !== '&') scope.globals.set(name, globNamed(toText(target))[name[0] === '$' ? 'scalar' : name[0] === '@' ? 'array' : 'hash']);
  }
  scopes[interpreter.depth] = scope;
}

function capturesOf(code: Code | undefined): Variables {
  return new Map(
    code?.traits.captureNames?.flatMap((name, index) => (name[0] === '&' || !code.captures[index] ? [] : [[name, code.captures[index]]])),
  );
}

/** The scope of the calling sub, or of the one `level` subs further out. Eval blocks do not count. */
function scopeAt(level: Value): ReportedScope {
  let depth = interpreter.depth;
  for (let left = toInteger(level); left > 0; depth--) {
    if (depth === 0) die('Not nested deeply enough');
    if (frames[depth - 1].code !== undefined) left--;
  }
  const scope = scopes[depth];
  if (scope === undefined || scope.code !== frames[depth - 1]?.code) {
    unsupported('looking into code that was compiled before PadWalker was loaded');
  }
  const enclosing = frames.slice(0, depth).findLast(({ code }) => code !== undefined)?.code;
  return { ...scope, lexicals: new Map([...capturesOf(enclosing), ...scope.lexicals]) };
}

const codeIn = (value: Value, name: string): Code => (value instanceof Code ? value : die(`PadWalker::${name}: cv is not a CODE reference`));
const asHash = (variables: Variables): Value =>
  newHashRef([...variables].flatMap(([name, referent]) => [fromText(name), referenceTo(referent)]));

/** What a sub closes over, and its own variables if it is running. */
function variablesOf(code: Code): Variables {
  const running = scopes.findLast((scope, depth) => depth <= interpreter.depth && scope?.code === code && frames[depth - 1]?.code === code);
  return new Map([...capturesOf(code), ...(running?.lexicals ?? [])]);
}

function variableName(where: Value, reference: Value): Value {
  const variables = where instanceof Code ? variablesOf(where) : scopeAt(where).lexicals;
  const name = isReference(reference) ? [...variables].find(([, referent]) => referent === referentOf(reference))?.[0] : undefined;
  return name && fromText(name);
}

export function install(): void {
  const names = words('peek_my peek_our closed_over peek_sub var_name set_closed_over');
  setVersion('PadWalker', '2.5');
  setExports('PadWalker', { onRequest: names, tags: { all: names } });
  defineFunction('PadWalker::_note_scope', noteScope);
  defineFunction('PadWalker::peek_my', (level) => asHash(scopeAt(level).lexicals));
  defineFunction('PadWalker::peek_our', (level) => asHash(scopeAt(level).globals));
  defineFunction('PadWalker::peek_sub', (code) => asHash(variablesOf(codeIn(code, 'peek_sub'))));
  defineFunction('PadWalker::closed_over', (code) => asHash(capturesOf(codeIn(code, 'closed_over'))));
  defineFunction('PadWalker::var_name', variableName);
  defineFunction('PadWalker::set_closed_over', () => unsupported('PadWalker::set_closed_over'));
}
