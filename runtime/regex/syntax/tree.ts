// A parsed pattern. Modifiers are already applied: no node depends on them.
import type { CharacterSet } from '../../unicode/character-set';
import type { Folding } from '../../unicode/folding';
import type { CodeSpan } from '../pattern';

/** `caret` is `^` without `/m`, and `start` is `\A`; `end` is `\z`, and `finalNewline` is `\Z`. */
export type AnchorKind = 'caret' | 'start' | 'lineStart' | 'end' | 'finalNewline' | 'lineEnd' | 'position';
export type BreakKind = 'gcb' | 'wb' | 'sb' | 'lb';
export type VerbName = 'ACCEPT' | 'COMMIT' | 'FAIL' | 'MARK' | 'PRUNE' | 'SKIP' | 'THEN';

export interface TextNode {
  type: 'text';
  text: string;
  folding: Folding | undefined;
}

export interface GroupNode {
  type: 'group';
  number: number;
  body: Node;
}

export interface RepeatNode {
  type: 'repeat';
  body: Node;
  min: number;
  max: number;
  isLazy: boolean;
}

export interface LookNode {
  type: 'look';
  body: Node;
  isBehind: boolean;
  isNegated: boolean;
}

export interface CodeNode {
  type: 'code';
  /** Its place among the code blocks of the pattern. */
  index: number;
  /** Whether its value is a pattern to match, as with `(??{ })`. */
  givesPattern: boolean;
  /** The modifiers that such a pattern is compiled with. */
  flags: string;
}

export type Condition =
  | LookNode
  | CodeNode
  | { type: 'captured'; numbers: number[] }
  /** Without numbers, any recursion will do. */
  | { type: 'recursing'; numbers: number[] }
  | { type: 'define' };

export type Node =
  | TextNode
  | GroupNode
  | RepeatNode
  | LookNode
  | CodeNode
  | { type: 'set'; set: CharacterSet }
  | { type: 'sequence'; items: Node[] }
  | { type: 'alternation'; branches: Node[] }
  | { type: 'atomic'; body: Node }
  | { type: 'scriptRun'; body: Node }
  | { type: 'anchor'; kind: AnchorKind }
  | { type: 'wordBoundary'; word: CharacterSet; isNegated: boolean }
  | { type: 'break'; kind: BreakKind; isNegated: boolean }
  | { type: 'grapheme' }
  | { type: 'keep' }
  | { type: 'backreference'; numbers: number[]; folding: Folding | undefined }
  /** The first of `numbers` is called; 0 is the whole pattern. */
  | { type: 'call'; numbers: number[] }
  | { type: 'conditional'; condition: Condition; yes: Node; no: Node }
  | { type: 'verb'; verb: VerbName; name: string | undefined };

export interface PatternWarning {
  readonly category: string;
  readonly message: string;
  readonly byDefault: boolean;
}

export interface FoundCode extends CodeSpan {
  /** Whether it was compiled with the program, and did not come from a string. */
  readonly isWritten: boolean;
}

export interface Syntax {
  readonly root: Node;
  readonly groupCount: number;
  /** The first group of each number. */
  readonly groups: readonly (GroupNode | undefined)[];
  readonly groupNames: ReadonlyMap<string, readonly number[]>;
  readonly codeBlocks: readonly FoundCode[];
  readonly warnings: readonly PatternWarning[];
  readonly endsInComment: boolean;
  /** Whether it has a `(?p)`. */
  readonly preservesMatch: boolean;
  readonly hasWideCharacter: boolean;
  /** Whether it follows the `/d` rules, and so means something else for a subject with the UTF8 flag. */
  readonly dependsOnSubject: boolean;
  /** Whether the same source could mean something else in another package or scope. */
  readonly dependsOnScope: boolean;
  /** Whether it names a user-defined property whose sub does not exist yet. */
  readonly hasDeferredProperty: boolean;
}

export const EMPTY: Node = { type: 'sequence', items: [] };
export const FAIL: Node = { type: 'verb', verb: 'FAIL', name: undefined };

export function childrenOf(node: Node): readonly Node[] {
  if (node.type === 'sequence') return node.items;
  if (node.type === 'alternation') return node.branches;
  if (node.type !== 'conditional') return 'body' in node ? [node.body] : [];
  const { condition, yes, no } = node;
  return condition.type === 'look' || condition.type === 'code' ? [condition, yes, no] : [yes, no];
}

/** Whether `test` holds for the node or any node within it. It loops, because V8 is slow to optimize a recursion through `some`. */
export function contains(root: Node, test: (node: Node) => boolean): boolean {
  const waiting = [root];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (test(node)) return true;
    const children = childrenOf(node);
    for (let index = children.length - 1; index >= 0; index--) waiting.push(children[index]);
  }
  return false;
}

/** Nodes one after another, with nested sequences flattened and neighbouring texts joined. */
export function sequenceOf(nodes: readonly Node[]): Node {
  const items: Node[] = [];
  for (const node of nodes) {
    for (const item of node.type === 'sequence' ? node.items : [node]) {
      const previous = items[items.length - 1];
      if (item.type !== 'text' || previous?.type !== 'text' || previous.folding !== item.folding) items.push(item);
      else items[items.length - 1] = { type: 'text', text: previous.text + item.text, folding: item.folding };
    }
  }
  return items.length === 1 ? items[0] : { type: 'sequence', items };
}

export function alternationOf(branches: Node[]): Node {
  return branches.length === 1 ? branches[0] : { type: 'alternation', branches };
}
