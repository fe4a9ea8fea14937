import type { Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import { Facts } from './facts';
import { NumifiedStrings } from './numified';
import { inferTypes } from './types';
import { UsageWalker } from './usage';

/** In a longer file, a check after each call would cost more than a few exceptions save. */
const SHORT_SOURCE = 40_000;

/** A guess from the text, since a piece may be compiled before the rest is parsed. A wrong one only costs time. */
const catchesOwnErrors = ({ text }: SourceFile): boolean => text.length <= SHORT_SOURCE && /\b(?:eval|try)\s*\{/.test(text) && /\bdie\b/.test(text);

/** Without `optimizes` it finds only what correctness needs: no types, and a cell for every scalar and argument. */
export function analyze(piece: Sub, source: SourceFile, optimizes: boolean, isProgram: boolean): Facts {
  const facts = new Facts(optimizes, NumifiedStrings.of(source));
  facts.returnsErrors = optimizes && isProgram && catchesOwnErrors(source);
  if (piece.isFormat) for (const variable of piece.captures) variable.isInFormat = true;
  new UsageWalker(facts, source).walkSub(piece);
  inferTypes(facts);
  return facts;
}
