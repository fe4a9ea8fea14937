import { nodeV8, nodeVm } from './node';

/** The part of V8's heap limit that is set aside for new objects. */
const YOUNG_GENERATION = 48 * 2 ** 20;

function usedShare(needed: number): number {
  const { used_heap_size: used, heap_size_limit: limit } = nodeV8().getHeapStatistics();
  return (used + needed) / Math.max(limit - YOUNG_GENERATION, limit / 2);
}

/** Whether so little is free, even without the garbage, that V8 would give up soon after `needed` more bytes. A browser does not say. */
export function isHeapNearlyFull(needed: number): boolean {
  if (process.versions.v8 === undefined || usedShare(needed) < 0.9) return false;
  nodeV8().setFlagsFromString('--expose-gc');
  nodeVm().runInNewContext('gc()');
  nodeV8().setFlagsFromString('--no-expose-gc');
  return usedShare(needed) > 0.8;
}
