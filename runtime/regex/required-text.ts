import { countNodes, isAccept, isAnchoredAtStart, isPositionAnchor, requiredText, startsWith } from './measure';
import { contains, type Node } from './syntax/tree';

/** Below this length, a pattern with few loops fails quickly enough by itself. */
const SHORT_SUBJECT = 200;
const MANY_LOOPS = 4;

/** Rejects at once a subject that lacks a text which every match contains, where finding that out by matching could be slow. */
export class RequiredText {
  // The last search, so that many matches along one subject scan it only once.
  private subject = '';
  private searchedFrom = 0;
  private foundAt = -1;

  private constructor(
    private readonly text: string,
    private readonly shortSubject: number,
  ) {}

  static of(root: Node): RequiredText | undefined {
    const text = requiredText(root);
    const loops = countNodes(root, (node) => node.type === 'repeat' && node.max > node.min);
    const isAnchored = isAnchoredAtStart(root) || startsWith(root, isPositionAnchor);
    if (text === '' || loops < (isAnchored ? 2 : 1) || contains(root, (node) => isAccept(node) || node.type === 'code')) return undefined;
    const hasNestedLoop = contains(root, (node) => node.type === 'repeat' && node.max > 1 && node.body.type !== 'set');
    return new RequiredText(text, loops >= MANY_LOOPS || hasNestedLoop ? 0 : SHORT_SUBJECT);
  }

  isMissing(subject: string, from: number): boolean {
    if (subject.length - from < this.shortSubject) return false;
    if (subject.length < SHORT_SUBJECT) return !subject.includes(this.text, from);
    if (subject !== this.subject || from < this.searchedFrom || (this.foundAt >= 0 && this.foundAt < from)) {
      this.searchedFrom = from;
      this.foundAt = subject.indexOf(this.text, from);
    }
    this.subject = subject;
    return this.foundAt < 0;
  }
}
