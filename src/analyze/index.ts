import type { Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import { Facts } from './facts';
import { inferTypes } from './types';
import { UsageWalker } from './usage';

export function analyze(piece: Sub, source: SourceFile): Facts {
  const facts = new Facts();
  new UsageWalker(facts, source).walkSub(piece);
  inferTypes(facts);
  return facts;
}
