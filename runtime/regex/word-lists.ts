// `join '|', @words` makes alternations of thousands of texts. Both engines would try them one by one.
import { foldText, type Folding } from '../unicode/folding';
import { alternationOf, EMPTY, type Node, sequenceOf } from './syntax/tree';

const MIN_WORDS = 8;

/** Words that start differently cannot both match, so only their order relative to an empty one counts. */
function branchesOf(words: string[], folding: Folding | undefined): Node[] {
  const textNode = (text: string): Node => (text === '' ? EMPTY : { type: 'text', text, folding });
  if (words.length === 1) return [textNode(words[0])];
  const empty = words.indexOf('');
  if (empty >= 0)
    return [...branchesOf(words.slice(0, empty), folding), EMPTY, ...branchesOf(words.slice(empty + 1).filter(Boolean), folding)];
  const byFirst = new Map<number | undefined, string[]>();
  for (const word of words) {
    const first = word.codePointAt(0);
    if (byFirst.get(first)?.push(word) === undefined) byFirst.set(first, [word]);
  }
  return [...byFirst.values()].map((family) => {
    let prefix = '';
    for (const character of family[0]) {
      if (!family.every((word) => word.startsWith(character, prefix.length))) break;
      prefix += character;
    }
    return sequenceOf([
      textNode(prefix),
      alternationOf(
        branchesOf(
          family.map((word) => word.slice(prefix.length)),
          folding,
        ),
      ),
    ]);
  });
}

/**
 * The branches of a long list of texts, regrouped by their common prefixes; other branches as they are. That parts the
 * characters of a text, so `mayPart` must allow it for each one that ignores case.
 */
export function groupByPrefix(branches: Node[], mayPart: (folded: string, folding: Folding) => boolean): Node[] {
  const [first] = branches;
  if (branches.length < MIN_WORDS || first.type !== 'text') return branches;
  const folding = first.folding;
  const words: string[] = [];
  for (const branch of branches) {
    if (branch.type !== 'text' || branch.folding !== folding) return branches;
    words.push(folding === undefined ? branch.text : foldText(branch.text, folding));
  }
  const starts = new Set(words.map((word) => word.codePointAt(0)));
  if (starts.size === words.length || (folding !== undefined && !words.every((word) => mayPart(word, folding)))) return branches;
  return branchesOf(words, folding);
}
