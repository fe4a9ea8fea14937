import { interpreter } from '../core/interpreter';
import { matchTest } from '../regex/match';
import { Pattern } from '../regex/pattern';
import { fromText } from '../values/wide-string';

/** The names that a Perl regular expression matches. The program's `$1` is left as it was. */
export function namesMatching(source: string, names: string[]): string[] {
  const pattern = new Pattern(fromText(source), '');
  pattern.meansLastPattern = false;
  const { lastMatch } = interpreter;
  const matching = names.filter((name) => matchTest(pattern, fromText(name)));
  interpreter.lastMatch = lastMatch;
  return matching;
}
