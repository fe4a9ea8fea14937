// What changes when an inspector is attached: every script gets a source map, and values describe themselves.
import { compiling } from '../core/compiling';
import { toBase64 } from '../host/base64';
import { isInspected, readOwnFile } from '../host/inspector';
import { evaluateScript } from '../host/scripts';
import { PerlArray } from '../values/array';
import { Code } from '../values/code';
import { Counted, SpecialValue } from '../values/counted';
import { PerlHash } from '../values/hash';
import { isReference, describeReference } from '../values/references';
import { MISSING, Scalar, ScalarRef } from '../values/scalar';
import type { Slot } from '../values/types';
import { textOf, WideString } from '../values/wide-string';
import type { Piece } from '../unit/steps';
import { FIRST_PIECE_LINE, RUNTIME_MAP } from './archive';
import { withSingleExits } from './single-exit';

const MOST_ITEMS = 20;

/** A value in Perl's notation. It runs no Perl code, so it leaves ties and overloading alone. */
function describe(slot: Slot, depth = 2): string {
  if (slot === undefined || slot === MISSING) return 'undef';
  if (typeof slot === 'string' || slot instanceof WideString) return JSON.stringify(textOf(slot));
  if (typeof slot !== 'object') return typeof slot === 'boolean' ? `!!${Number(slot)}` : String(slot);
  if (slot instanceof Scalar) return describe(slot.value, depth);
  if (slot instanceof SpecialValue) return textOf(slot.asStr());
  if (slot instanceof Code) return `\\&${slot.fullName}`;
  if (slot instanceof ScalarRef && depth > 0) return `\\${describe(slot.target, depth - 1)}`;
  if (!(slot instanceof PerlArray || slot instanceof PerlHash) || slot.magic !== undefined || depth === 0) return isReference(slot) ? describeReference(slot) : '';
  const items = slot instanceof PerlArray
    ? slot.items.slice(slot.head, slot.head + Math.min(slot.size(), MOST_ITEMS)).map((item) => describe(item, depth - 1))
    : (slot.shape.keys ?? slot.orderedKeys().filter((key) => key !== undefined)).slice(0, MOST_ITEMS).map((key) => `${key} => ${describe(slot.peek(key), depth - 1)}`);
  const list = [...items, ...(slot.size() > MOST_ITEMS ? ['...'] : [])].join(', ');
  return `${slot.stash === undefined ? '' : `${slot.stash.name} `}${slot instanceof PerlArray ? `[${list}]` : `{${list}}`}`;
}

/** VS Code asks for the first two symbols, and Chrome's DevTools for the formatter. */
function describeValues(): void {
  for (const name of ['debug.description', 'nodejs.util.inspect.custom']) {
    Reflect.set(Counted.prototype, Symbol.for(name), function (this: Slot) {
      return describe(this);
    });
  }
  const header = (value: unknown): unknown => (value instanceof Counted ? ['span', {}, describe(value as Slot)] : null);
  ((globalThis as { devtoolsFormatters?: object[] }).devtoolsFormatters ??= []).push({ header, hasBody: () => false });
}

/** Returns whether an inspector is attached. */
export function startDebugging(): boolean {
  if (!isInspected()) return false;
  describeValues();
  compiling.forDebugger = (code, map) =>
    `${map === undefined ? code : withSingleExits(code)}\n//# source${'MappingURL'}=data:application/json;base64,${toBase64(map ?? RUNTIME_MAP)}\n`;
  return true;
}

/**
 * A debugger cannot stop in the archive, so this evaluates the bundle again as only its pieces, each on the line
 * that it was given. The bundle's own map then covers them, and a breakpoint can be set in a module before it is loaded.
 */
export function piecesForDebugger(path: string, main: readonly Piece[], others: readonly (readonly [line: number, code: string])[]): [Piece[], Record<number, Piece>] {
  let script = '{';
  let line = 1;
  const add = (code: string, start: number): number => {
    script += `${'\n'.repeat(start - 1 - line)}${start}:\n${withSingleExits(code)},`;
    line = start + code.split('\n').length - 1;
    return start;
  };
  const mainLines = main.map((piece, index) => add(String(piece), index === 0 ? FIRST_PIECE_LINE : line + 1));
  for (const [start, code] of others) add(code, start);
  const file = readOwnFile(path);
  const lastLine = file.slice(file.lastIndexOf('\n', file.length - 2));
  const byLine = evaluateScript(`${script}}${lastLine.startsWith('\n//#') ? lastLine : ''}`, path) as Record<number, Piece>;
  return [mainLines.map((start) => byLine[start]), byLine];
}
