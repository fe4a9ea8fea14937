import type * as t from '@babel/types';
import type { Facts } from '../analyze/facts';
import type { Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import * as js from './js';
import { Lowering, SITES, UNIT } from './lowering';
import { lowerSub } from './subs';

const RUNTIME = js.name('runtime');

/** A `Piece`: `function (runtime, unit) { const { ...helpers } = runtime; ...constants; return function (args, context) { ... }; }` */
export function lower(piece: Sub, facts: Facts, source: SourceFile, isProgram: boolean): t.FunctionExpression {
  const cx = new Lowering(piece, facts, source, isProgram);
  const body = lowerSub(cx, piece);
  const imports = [...cx.imports].sort(([chunk]) => (chunk === undefined ? -1 : 1)).map(([chunk, names]) =>
    js.declare('var', [[js.destructure(names), chunk === undefined ? RUNTIME : js.invoke(RUNTIME, 'loadChunk', js.string(chunk))]]),
  );
  const sites = js.declare('var', [[SITES, js.invoke(UNIT, 'addSites', js.data(cx.siteTable), js.data(cx.siteTargets))]]);
  return js.func(undefined, [RUNTIME, UNIT], [...imports, sites, ...cx.prelude, js.returning(js.parenthesized(body))]);
}
