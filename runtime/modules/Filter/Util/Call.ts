// Source filters. The whole rest of the file goes through a filter before any of it is parsed.
import { callScalar } from '../../../core/calls';
import { compiling } from '../../../core/compiling';
import { blessInto } from '../../../core/destructors';
import { die } from '../../../core/errors';
import { callScalarMethod } from '../../../core/methods';
import { defineFunction } from '../../../core/native';
import { currentStash } from '../../../core/sites';
import { topicGlob, withAliasedScalar } from '../../../core/well-known';
import { Code } from '../../../values/code';
import { toBytes, toInteger } from '../../../values/convert';
import { release, retain } from '../../../values/lifetime';
import { isReference, referentOf } from '../../../values/references';
import { referToScalar, temporaryScalar } from '../../../values/scalar';
import type { Value } from '../../../values/types';
import { setExports, setVersion, words } from '../../module-definition';

/** The source that the running filter has yet to read. */
let input: { text: string; offset: number; isDeleted: boolean } | undefined;

function runFilter(step: () => Value, text: string): string {
  const outer = input;
  const source = (input = { text, offset: 0, isDeleted: false });
  try {
    return withAliasedScalar(topicGlob, (aliasTo) => {
      let output = '';
      while (!source.isDeleted) {
        aliasTo(temporaryScalar(''));
        const status = toInteger(step());
        const produced = toBytes(topicGlob.scalar.get());
        if (status < 0 || (status === 0 && produced === '')) break;
        output += produced;
      }
      return source.isDeleted ? output + text.slice(source.offset) : output;
    });
  } finally {
    input = outer;
  }
}

function addFilter(given: Value): Value[] {
  const filter = retain(isReference(given) ? given : referToScalar(temporaryScalar(given)));
  const referent = referentOf(filter);
  if (!(filter instanceof Code) && referent.stash === undefined) blessInto(referent, currentStash());
  compiling.addedFilters.push((rest) => {
    const filtered = runFilter(() => (filter instanceof Code ? callScalar(filter, []) : callScalarMethod(filter, 'filter')), rest);
    release(filter);
    return filtered;
  });
  return [];
}

/** Appends a line, or `size` bytes, to `$_`. */
function readSource(size: number): number {
  if (input === undefined) die('filter_read can only be called from a source filter');
  const { text, offset } = input;
  if (offset >= text.length) return 0;
  input.offset = size > 0 ? offset + size : text.indexOf('\n', offset) + 1 || text.length;
  const topic = toBytes(topicGlob.scalar.get()) + text.slice(offset, input.offset);
  topicGlob.scalar.set(topic);
  return topic.length;
}

function deleteFilter(): Value[] {
  if (input !== undefined) input.isDeleted = true;
  return [];
}

export function install(): void {
  const module = 'Filter::Util::Call';
  setVersion(module, '1.64');
  setExports(module, { always: words('filter_add filter_del filter_read filter_read_exact') });
  defineFunction(`${module}::filter_add`, addFilter, '$');
  defineFunction(`${module}::filter_read`, (size) => readSource(toInteger(size)), ';$');
  defineFunction(`${module}::filter_read_exact`, (size) => {
    if (toInteger(size) <= 0) die('Filter::Util::Call::filter_read_exact: size parameter must be > 0');
    return Math.sign(readSource(toInteger(size)));
  }, '$');
  for (const name of ['filter_del', 'unimport']) defineFunction(`${module}::${name}`, deleteFilter);
}
