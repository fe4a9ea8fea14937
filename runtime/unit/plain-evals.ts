// The string evals that most programs make as they start: loading an optional module, and cleaning up a version. Doing
// these directly spares loading the compiler, which takes longer than the rest of a small program's start.
import { compiling } from '../core/compiling';
import { HINT } from '../core/hints';
import { nothing } from '../core/native';
import { requireModule } from '../core/require';
import { stashNamed } from '../core/symbols';
import type { Value } from '../values/types';
import { moveTo, perform } from './perform';
import { answer } from './questions';
import type { UnitRecord } from './steps';
import type { Unit } from './unit';

const MODULE = String.raw`(?!CORE\b)[A-Z]\w*(?:::[A-Za-z]\w*)*`;
const LOADING = new RegExp(String.raw`^ *(?:require +(${MODULE})|use +(${MODULE})(?: +(\d+(?:\.\d+)?))? *(\(\))?) *(?:; *(?:(1) *;? *)?)?$`);
const VERSION = /^(?:0|[1-9]\d{0,8})(?:\.\d+(?:_\d+)?)?$/;

function withBody(unit: Unit, body: () => Value | undefined): UnitRecord {
  return { steps: [], pieceCount: 1, piece: () => () => (_args, context) => (moveTo(unit, [0, 1]), body() ?? nothing(context)) };
}

/** Does the compile-time part of such an eval. Undefined for any other, or where a pragma could change its meaning. */
export function compilePlainEval(unit: Unit): UnitRecord | undefined {
  const { source, hints, packageName } = unit.request;
  if (compiling.traces || (hints.bits & (HINT.overloadInteger | HINT.overloadFloat)) !== 0) return undefined;
  const found = LOADING.exec(source);
  if (found === null ? !VERSION.test(source) : answer(unit, 'override', `${packageName}::require`) !== '') return undefined;
  perform(unit, ['state', null, null, 0]);
  if (found === null) return withBody(unit, () => Number(source.replace('_', '')));
  const [, required, used, version, emptyList, one] = found as (string | undefined)[];
  if (required === undefined) perform(unit, ['begin', { module: used, version, verb: emptyList === undefined ? 'import' : undefined, args: [] }, [0, 1], '']);
  else stashNamed(required);
  return withBody(unit, () => {
    const result = required && requireModule(required);
    return one === undefined ? result : 1;
  });
}
