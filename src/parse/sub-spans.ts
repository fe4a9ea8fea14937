// What B::Deparse needs in order to give a sub back as source.
import { type Feature, FEATURES, hasFeature } from '../../runtime/core/features';
import type { Hints } from '../../runtime/core/hints';
import type { SubSpan } from '../../runtime/values/code';
import type { Sub } from './ast';
import type { Parser } from './parser';
import type { Scanner } from './scanner';

const featureMasks = new WeakMap<Hints, number>();

function featureMask(hints: Hints): number {
  const addBit = (mask: number, name: Feature, index: number): number => mask | (+hasFeature(hints, name) << index);
  if (!featureMasks.has(hints)) featureMasks.set(hints, (Object.keys(FEATURES) as Feature[]).reduce(addBit, 0));
  return featureMasks.get(hints) as number;
}

/** Where the here-documents that the current line has started so far begin and end, if there are any. */
export function pendingHeredocs(scanner: Scanner): [start: number, end: number] | undefined {
  if (scanner.heredocEnds.size === 0) return undefined;
  const newline = scanner.endOfLine();
  const end = scanner.heredocEnds.get(newline);
  return end === undefined ? undefined : [newline + 1, end];
}

/** Call it at the sub's end. `foreign` is what `pendingHeredocs` gave at its start. */
export function spanOf({ scanner, isUtf8 }: Parser, sub: Sub, foreign: [number, number] | undefined): SubSpan {
  const { hints } = sub.state;
  const uniform = hints.warnings === undefined ? undefined : /^([^])\1*$/.exec(hints.warnings)?.[1].charCodeAt(0);
  const [warnings, flags] = [uniform ?? hints.warnings ?? -1, hints.hash.get('reflags_text')];
  const span = [sub.at, sub.body.at - 1, scanner.at, isUtf8, hints.bits, featureMask(hints), warnings] as const;
  const trailing = pendingHeredocs(scanner);
  if (foreign === undefined && trailing === undefined && flags === undefined) return span;
  return [...span, { foreign, trailing, patternFlags: typeof flags === 'string' ? flags : undefined }];
}
