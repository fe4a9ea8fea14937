// Facts about what a pattern can match, which both engines use to fail early.
import { pooledBytes } from '../host/byte-arrays';
import { type CharacterSet, latin1Ranges, rangeSet } from '../unicode/character-set';
import { casesOf, foldText, hasFoldSequence } from '../unicode/folding';
import { childrenOf, contains, type Node, type Syntax, type TextNode } from './syntax/tree';

export type LengthRange = [min: number, max: number];

export const isAccept = (node: Node): boolean => node.type === 'verb' && node.verb === 'ACCEPT';
export const isPositionAnchor = (node: Node): boolean => node.type === 'anchor' && node.kind === 'position';

function textLength({ text, folding }: TextNode): LengthRange {
  const folded = folding === undefined ? text : foldText(text, folding);
  const length = [...folded].length;
  return [folding !== undefined && hasFoldSequence(folded, folding) ? Math.ceil(length / 3) : length, length];
}

function either(ranges: LengthRange[]): LengthRange {
  return ranges.reduce(([min, max], range) => [Math.min(min, range[0]), Math.max(max, range[1])]);
}

function lengthIgnoringAccept(node: Node, groups: Syntax['groups'], calling: readonly number[]): LengthRange {
  const measure = (child: Node): LengthRange => lengthIgnoringAccept(child, groups, calling);
  switch (node.type) {
    case 'text':
      return textLength(node);
    case 'set':
      return [1, 1];
    case 'sequence':
      return node.items.map(measure).reduce(([min, max], range) => [min + range[0], max + range[1]], [0, 0]);
    case 'alternation':
      return either(node.branches.map(measure));
    case 'conditional':
      return node.condition.type === 'define' ? [0, 0] : either([measure(node.yes), measure(node.no)]);
    case 'group':
    case 'atomic':
    case 'scriptRun':
      return measure(node.body);
    case 'repeat': {
      const [min, max] = measure(node.body);
      return [min * node.min, max === 0 || node.max === 0 ? 0 : max * node.max];
    }
    case 'call': {
      const group = calling.includes(node.numbers[0]) ? undefined : groups[node.numbers[0]];
      return group === undefined ? [0, Infinity] : lengthRange(group, groups, [...calling, group.number]);
    }
    case 'grapheme':
      return [1, Infinity];
    case 'backreference':
      return [0, Infinity];
    case 'code':
      return [0, node.givesPattern ? Infinity : 0];
    default:
      return [0, 0];
  }
}

/** Bounds on how many characters a node matches. Calls are followed only into `groups`. */
export function lengthRange(node: Node, groups: Syntax['groups'], calling: readonly number[] = []): LengthRange {
  const [min, max] = lengthIgnoringAccept(node, groups, calling);
  return [contains(node, isAccept) ? 0 : min, max];
}

export const canBeEmpty = (node: Node): boolean => lengthRange(node, [])[0] === 0;

/** A flag for each character below 256, and one at `WIDE` for all the rest. */
export type CharacterTable = Uint8Array;
export const WIDE = 256;

export const hasUnit = (table: CharacterTable, unit: number): boolean => table[unit < WIDE ? unit : WIDE] === 1;

export function emptyTable(): CharacterTable {
  return pooledBytes(WIDE + 1);
}

export function addSet(table: CharacterTable, set: CharacterSet): CharacterTable {
  const ranges = latin1Ranges(set);
  for (let index = 0; index < ranges.length; index += 2) table.fill(1, ranges[index], ranges[index + 1] + 1);
  if (set.kind !== 'ranges' || set.ranges[set.ranges.length - 1] >= WIDE) table[WIDE] = 1;
  return table;
}

function addFirstOfText(table: CharacterTable, { text, folding }: TextNode): void {
  if (folding === undefined) return void (table[Math.min(text.charCodeAt(0), WIDE)] = 1);
  const [first] = foldText(text.slice(0, 2), folding);
  addSet(table, rangeSet(casesOf(first, folding)));
  table[WIDE] = 1;
  if (first === 's' || first === 'ſ') table[0xdf] = 1;
}

/** Adds the characters that a match of `node` can start with. Returns whether it can also match none. */
export function addFirstCharacters(table: CharacterTable, node: Node): boolean {
  switch (node.type) {
    case 'text':
      addFirstOfText(table, node);
      return false;
    case 'set':
      addSet(table, node.set);
      return false;
    case 'sequence':
      return node.items.every((item) => addFirstCharacters(table, item));
    case 'alternation':
      return node.branches.map((branch) => addFirstCharacters(table, branch)).includes(true);
    case 'group':
    case 'atomic':
    case 'scriptRun':
      return addFirstCharacters(table, node.body);
    case 'repeat':
      return addFirstCharacters(table, node.body) || node.min === 0;
    case 'anchor':
    case 'wordBoundary':
    case 'break':
    case 'keep':
    case 'look':
      return true;
    default:
      if (node.type !== 'conditional' || node.condition.type !== 'define') table.fill(1);
      return true;
  }
}

/** Whether merely trying to match the node can be observed. */
export const isObservable = (node: Node): boolean => contains(node, (inner) => inner.type === 'code' || inner.type === 'verb');

/** The characters that every match starts with, if it must have one and nothing happens before that. */
export function firstCharacters(node: Node): CharacterTable | undefined {
  const table = emptyTable();
  const looksObservably = contains(node, (inner) => inner.type === 'look' && isObservable(inner));
  return addFirstCharacters(table, node) || looksObservably || contains(node, isAccept) ? undefined : table;
}

/** Whether every match starts with a node that passes `test`. */
export function startsWith(node: Node, test: (node: Node) => boolean): boolean {
  if (test(node)) return true;
  if (node.type === 'alternation') return node.branches.every((branch) => startsWith(branch, test));
  if (node.type === 'sequence') return node.items.length > 0 && startsWith(node.items[0], test);
  return node.type === 'group' && startsWith(node.body, test);
}

export const isAnchoredAtStart = (root: Node): boolean =>
  startsWith(root, (node) => node.type === 'anchor' && (node.kind === 'caret' || node.kind === 'start'));

/** Whether the pattern starts with `.*`, so that if it fails at one place it fails on the rest of that line. */
export function startsWithRestOfLine(root: Node): boolean {
  const isRestOfLine = (node: Node): boolean =>
    node.type === 'repeat' &&
    node.max === Infinity &&
    node.body.type === 'set' &&
    node.body.set.kind === 'ranges' &&
    ['0,Infinity', '0,9,11,Infinity'].includes(node.body.set.ranges.join());
  return startsWith(root, isRestOfLine) && !contains(root, (node) => node.type === 'backreference') && !isObservable(root);
}

/** The longest text that every match contains. */
export function requiredText(node: Node): string {
  if (node.type === 'text') return node.folding === undefined || /^[\0-@[-`{-\x7f]*$/.test(node.text) ? node.text : '';
  if (!['sequence', 'group', 'atomic'].includes(node.type) && !(node.type === 'repeat' && node.min > 0)) return '';
  return childrenOf(node)
    .map(requiredText)
    .reduce((longest, text) => (text.length >= longest.length ? text : longest), '');
}

export function countNodes(node: Node, test: (node: Node) => boolean): number {
  let count = 0;
  contains(node, (inner) => {
    count += Number(test(inner));
    return false;
  });
  return count;
}

/** The one string that a pattern matches, if it is no more than that. */
export function literalOf(root: Node): string | undefined {
  if (root.type === 'sequence' && root.items.length === 0) return '';
  if (root.type === 'text') return requiredText(root) || undefined;
  const ranges = root.type === 'set' && root.set.kind === 'ranges' ? root.set.ranges : [];
  return ranges.length === 2 && ranges[0] === ranges[1] && ranges[0] < WIDE ? String.fromCharCode(ranges[0]) : undefined;
}
