import type { Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import { Facts } from './facts';
import { inferTypes } from './types';
import { UsageWalker } from './usage';

/** Without `optimizes` it finds only what correctness needs: no types, and a cell for every scalar and argument. */
export function analyze(piece: Sub, source: SourceFile, optimizes: boolean): Facts {
  const facts = new Facts(optimizes);
  new UsageWalker(facts, source).walkSub(piece);
  inferTypes(facts);
  return facts;
}
