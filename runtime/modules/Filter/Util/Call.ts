// Source filters that are written in Perl.
import { callScalar } from '../../../core/calls';
import { compiling } from '../../../core/compiling';
import { blessInto } from '../../../core/destructors';
import { die } from '../../../core/errors';
import { callScalarMethod } from '../../../core/methods';
import { defineFunction } from '../../../core/native';
import { currentStash } from '../../../core/sites';
import { topicGlob, withAliasedScalar } from '../../../core/well-known';
import type { SourceFilter, SourceReader } from '../../../unit/source-filters';
import { Code } from '../../../values/code';
import { toBytes, toInteger } from '../../../values/convert';
import { release, retain } from '../../../values/lifetime';
import { isReference, referentOf } from '../../../values/references';
import { referToScalar, temporaryScalar } from '../../../values/scalar';
import type { Value } from '../../../values/types';
import { setExports, setVersion, words } from '../../module-definition';

/** The filter that is making its output, and what it reads from. */
let running: { filter: SourceFilter; read: SourceReader } | undefined;

class PerlFilter implements SourceFilter {
  isOn = true;

  /** `handler` is a sub, or an object with a `filter` method. */
  constructor(private readonly handler: Value) {}

  produce(read: SourceReader): string | undefined {
    const { handler } = this;
    const outer = running;
    running = { filter: this, read };
    try {
      return withAliasedScalar(topicGlob, (aliasTo) => {
        aliasTo(temporaryScalar(''));
        const result = handler instanceof Code ? callScalar(handler, []) : callScalarMethod(handler, 'filter');
        const status = toInteger(result);
        const produced = toBytes(topicGlob.scalar.get() ?? '');
        if (status >= 0 && (status > 0 || produced !== '' || !this.isOn)) return produced;
        release(handler);
        return undefined;
      });
    } finally {
      running = outer;
    }
  }
}

function addFilter(given: Value): Value[] {
  const handler = retain(isReference(given) ? given : referToScalar(temporaryScalar(given)));
  const referent = referentOf(handler);
  if (!(handler instanceof Code) && referent.stash === undefined) blessInto(referent, currentStash());
  compiling.filters.push(new PerlFilter(handler));
  return [];
}

/** Appends a line, or `size` bytes, to `$_`. */
function readSource(size: number): number {
  if (running === undefined) die('filter_read can only be called from a source filter');
  const text = running.read(size);
  if (text === '') return 0;
  const topic = toBytes(topicGlob.scalar.get() ?? '') + text;
  topicGlob.scalar.set(topic);
  return topic.length;
}

function readExactly(size: number): number {
  if (size <= 0) die('Filter::Util::Call::filter_read_exact: size parameter must be > 0');
  const start = toBytes(topicGlob.scalar.get() ?? '').length;
  for (let length = start; length < start + size; ) {
    const reached = readSource(start + size - length);
    if (reached === 0) return Number(length > start);
    length = reached;
  }
  return 1;
}

/** Ends the filter that calls it, or from compile-time code the newest one. */
function deleteFilter(): Value[] {
  const filter = running?.filter ?? compiling.filters.findLast(({ isOn }) => isOn);
  if (filter !== undefined) filter.isOn = false;
  return [];
}

export function install(): void {
  const module = 'Filter::Util::Call';
  setVersion(module, '1.64');
  setExports(module, { always: words('filter_add filter_del filter_read filter_read_exact') });
  defineFunction(`${module}::filter_add`, addFilter, '$');
  defineFunction(`${module}::filter_read`, (size) => readSource(toInteger(size)), ';$');
  defineFunction(`${module}::filter_read_exact`, (size) => readExactly(toInteger(size)), '$');
  for (const name of ['filter_del', 'unimport']) defineFunction(`${module}::${name}`, deleteFilter);
}
