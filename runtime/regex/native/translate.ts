// Translates a pattern for V8, if it would provably mean the same there.
import type { CharacterSet } from '../../unicode/character-set';
import { EXPANDING_CHARACTER, type Folding, foldText, hasFoldSequence } from '../../unicode/folding';
import { canBeEmpty, countNodes, isAnchoredAtStart, isPositionAnchor, lengthRange, startsWith } from '../measure';
import {
  type AnchorKind,
  childrenOf,
  contains,
  type LookNode,
  type Node,
  type RepeatNode,
  type Syntax,
  type TextNode,
} from '../syntax/tree';
import { groupByPrefix } from '../word-lists';
import { hasAmbiguousLoop } from './ambiguity';
import { anyCaseSource, characterSource, seesStandIns, setSource } from './set-source';

export interface Translation {
  readonly source: string;
  readonly isWide: boolean;
  /** For each of Perl's groups from 0 on, the number of V8's; undefined where they are the same. */
  readonly groupPlaces: readonly number[] | undefined;
  /** Perl's groups in the order of their closing parentheses. */
  readonly closingOrder: readonly number[];
  /** Whether it finds the right place but may get the groups or `\K` wrong, so that our own matcher must go over each match. */
  readonly onlyScreens: boolean;
  /** Finds the characters that the translation gets wrong, if there are any. */
  readonly exceptions: RegExp | undefined;
}

const ANCHORS: Record<AnchorKind, string> = {
  caret: '^',
  start: '^',
  lineStart: '(?<![^\\n])(?:(?!$)|^)',
  end: '$',
  finalNewline: '(?=\\n?$)',
  lineEnd: '(?![^\\n])',
  position: '',
};
const ASCII_WORD = '[0-9A-Z\\x5fa-z]';
const STAND_IN = /[\udac0-\udb3f]/;
/** V8 is slow to compile more than this, and refuses many more groups. */
const MAX_SOURCE_LENGTH = 200_000;
const MAX_GROUPS = 1000;

const isGroup = (node: Node): boolean => node.type === 'group';

/** Whether a repeated group is of the simple kind that perl unsets when it repeats it no times. */
export function unsetsWhenSkipped({ body, min }: RepeatNode): boolean {
  if (min > 0 || body.type !== 'group' || contains(body.body, isGroup)) return false;
  const [shortest, longest] = lengthRange(body, []);
  return shortest === longest && shortest > 0;
}

/** Whether a pass through `node` leaves no group as an earlier pass set it. V8 forgets those, and perl keeps them. */
function rewritesEveryGroup(node: Node): boolean {
  if (node.type === 'repeat' && unsetsWhenSkipped(node)) return true;
  const isOptional = node.type === 'alternation' || (node.type === 'repeat' && node.min === 0);
  return isOptional ? !contains(node, isGroup) : childrenOf(node).every(rewritesEveryGroup);
}

/** Whether the first (0) or last (-1) character of whatever `node` matches is sure to be in `word`. */
function hasWordAtEnd(node: Node | undefined, end: 0 | -1, word: CharacterSet): boolean {
  switch (node?.type) {
    case 'text': return /\w/.test(node.text.at(end) ?? '');
    case 'set': return node.set === word || (node.set.kind === 'ranges' && isWithinAsciiWord(node.set.ranges));
    case 'sequence': return hasWordAtEnd(node.items.at(end), end, word);
    case 'alternation': return node.branches.every((branch) => hasWordAtEnd(branch, end, word));
    case 'repeat': return node.min > 0 && hasWordAtEnd(node.body, end, word);
    case 'group': case 'atomic': return hasWordAtEnd(node.body, end, word);
    default: return false;
  }
}

const ASCII_WORD_RANGES = [[48, 57], [65, 90], [95, 95], [97, 122]];
const isWithinAsciiWord = (ranges: readonly number[]): boolean =>
  ranges.every((from, index) => index % 2 === 1 || ASCII_WORD_RANGES.some(([first, last]) => from >= first && ranges[index + 1] <= last));

class Translator {
  isExact = true;
  onlyScreens = false;
  readonly groupPlaces = [0];
  readonly closingOrder: number[] = [];
  readonly exceptions = new Set<RegExp>();
  groupCount = 0;
  /** The groups that are sure to be set at this point. To V8 a reference to an unset group matches, and to perl it fails. */
  private settled: number[] = [];
  private readonly neverEmpty = new Set<number>();

  constructor(private readonly isWide: boolean) {}

  private refuse(): string {
    this.isExact = false;
    return '';
  }

  source(node: Node): string {
    switch (node.type) {
      case 'text':
        return this.text(node);
      case 'set':
        return this.set(node.set);
      case 'sequence':
        return node.items.map((item, index) => (item.type === 'wordBoundary' ? this.wordBoundary(item, node.items[index - 1], node.items[index + 1]) : this.source(item))).join('');
      case 'alternation':
        return `(?:${groupByPrefix(node.branches, this.noteFoldSequences)
          .map((branch) => this.optional(branch))
          .join('|')})`;
      case 'group':
        return this.group(node.number, node.body);
      case 'repeat':
        return this.repeat(node);
      case 'look':
        return this.lookaround(node);
      case 'atomic':
        return this.atomic(node.body);
      case 'anchor':
        return ANCHORS[node.kind];
      case 'wordBoundary':
        return this.wordBoundary(node);
      case 'grapheme':
        // No byte but the line feed joins the character before it.
        return this.isWide ? this.refuse() : '(?:\\r\\n|(?!\\r\\n)[^])';
      case 'backreference': {
        const [number, ...others] = node.numbers;
        return node.folding === undefined && others.length === 0 && this.settled.includes(number)
          ? `(?:\\${this.groupPlaces[number]})`
          : this.refuse();
      }
      case 'keep':
        this.onlyScreens = true;
        return '';
      default:
        return this.refuse();
    }
  }

  /** Translates a node that a match may pass by. */
  private optional(node: Node): string {
    const settled = this.settled;
    const source = this.source(node);
    this.settled = settled;
    return source;
  }

  private set(set: CharacterSet): string {
    if (this.isWide && seesStandIns(set)) this.exceptions.add(STAND_IN);
    return setSource(set, this.isWide);
  }

  private text({ text, folding }: TextNode): string {
    if (folding === undefined) {
      const points = Array.from(text, (character) => character.codePointAt(0) ?? 0);
      return points.map((point) => (this.isWide || point < 256 ? characterSource(point) : '[]')).join('');
    }
    const folded = foldText(text, folding);
    this.noteFoldSequences(folded, folding);
    return Array.from(folded, (character) => anyCaseSource(character, folding, this.isWide)).join('');
  }

  /** The translation matches character for character, so it leaves a subject with a "ß" to our own matcher if that could matter. */
  private readonly noteFoldSequences = (folded: string, folding: Folding): true => {
    if (hasFoldSequence(folded, folding)) this.exceptions.add(EXPANDING_CHARACTER);
    return true;
  };

  private group(number: number, body: Node): string {
    if (this.groupPlaces[number] !== undefined) return this.refuse();
    this.groupPlaces[number] = ++this.groupCount;
    const source = `(${this.source(body)})`;
    this.closingOrder.push(number);
    if (!canBeEmpty(body)) this.neverEmpty.add(number);
    this.settled = [...this.settled, number];
    return source;
  }

  private repeat({ body, min, max, isLazy }: RepeatNode): string {
    const inner = min === 0 ? this.optional(body) : this.source(body);
    // V8 rejects an optional round that matches nothing; perl takes it and then leaves the loop.
    if (max > min && (body.type === 'backreference' ? !this.neverEmpty.has(body.numbers[0]) : canBeEmpty(body))) return max > 1 ? this.refuse() : isLazy ? `(?:|${inner})` : `(?:${inner}|)`;
    if (max > 1 && !rewritesEveryGroup(body)) this.onlyScreens = true;
    return `${body.type === 'set' ? inner : `(?:${inner})`}{${min},${max === Infinity ? '' : max}}${isLazy ? '?' : ''}`;
  }

  private lookaround({ body, isBehind, isNegated }: LookNode): string {
    // V8 matches a lookbehind backwards, which shows in what it captures and commits to.
    const showsDirection = (node: Node): boolean => isGroup(node) || node.type === 'atomic' || node.type === 'look';
    if ((isBehind && contains(body, showsDirection)) || (isNegated && contains(body, isGroup))) return this.refuse();
    return `(?${isBehind ? '<' : ''}${isNegated ? '!' : '='}${this.source(body)})`;
  }

  private atomic(body: Node): string {
    if (body.type === 'repeat' && body.body.type === 'set' && body.max === Infinity && !body.isLazy) {
      return `${this.source(body)}(?!${this.source(body.body)})`;
    }
    const place = ++this.groupCount;
    return `(?=(${this.source(body)}))(?:\\${place})`;
  }

  /** V8 is ten times as quick if only one side needs looking at. */
  private wordBoundary({ word: set, isNegated }: Node & { type: 'wordBoundary' }, before?: Node, after?: Node): string {
    const word = this.set(set);
    if (word === ASCII_WORD) return isNegated ? '\\B' : '\\b';
    if (hasWordAtEnd(after, 0, set)) return `(?<${isNegated ? '=' : '!'}${word})`;
    if (hasWordAtEnd(before, -1, set)) return `(?${isNegated ? '=' : '!'}${word})`;
    const [afterWord, afterOther] = isNegated ? '=!' : '!=';
    return `(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${afterOther}${word}))`;
  }
}

/** Whether every `\G` is at the very start, where a sticky search can stand for it. */
function anchorsOnlyAtStart(root: Node): boolean {
  const leading = (node: Node): number => {
    if (node.type === 'sequence') return leading(node.items[0]);
    return childrenOf(node).reduce((count, child) => count + leading(child), Number(isPositionAnchor(node)));
  };
  return countNodes(root, isPositionAnchor) === (startsWith(root, isPositionAnchor) ? leading(root) : 0);
}

export function translate({ root, groupCount }: Syntax, isWide: boolean): Translation | undefined {
  const translator = new Translator(isWide);
  const source = translator.source(root);
  const isTooLarge = source.length > MAX_SOURCE_LENGTH || translator.groupCount > MAX_GROUPS;
  if (!translator.isExact || isTooLarge || !anchorsOnlyAtStart(root) || hasAmbiguousLoop(root, isWide)) return undefined;
  const { onlyScreens } = translator;
  if (onlyScreens && (isAnchoredAtStart(root) || contains(root, (node) => node.type === 'backreference' || isPositionAnchor(node)))) return undefined;
  const exceptions = [...translator.exceptions].map((exception) => exception.source).join('|');
  return {
    source,
    isWide,
    groupPlaces: translator.groupCount === groupCount ? undefined : translator.groupPlaces,
    closingOrder: translator.closingOrder,
    onlyScreens,
    exceptions: exceptions === '' ? undefined : new RegExp(exceptions),
  };
}
