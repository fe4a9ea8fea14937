// Large nested literals as data. V8 parses JSON many times faster than code, which would run only once:
//
//     tableItems('[[["Name","Code"]],[["Red",true,0],[1,2,-1]]]', [declaredCode(red$glob)])
//
// Precondition: no item calls or writes, so making the containers after all the items, or later still, cannot show.
import { TABLE_TAG, type TableItem } from '../../runtime/operators/tables';
import { EFFECT } from '../analyze/facts';
import { isSingle } from '../analyze/shapes';
import type { Expression } from '../parse/ast';
import { flatten, runsOnce } from '../parse/nodes';
import { scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import type { Lowering } from './lowering';
import { constantKeyText } from './variables';

/** A hash of more constant keys than this is a table, not a record. */
export const MAX_RECORD_KEYS = 32;
/** How many arrays and hashes make data worth while, in code that runs once and in any other. */
const [FEWEST_ONCE, FEWEST_REPEATED] = [6, 100];

const isConstructor = (node: Expression): node is Expression & { kind: 'anonymousArray' | 'anonymousHash' } => node.kind === 'anonymousArray' || node.kind === 'anonymousHash';
const keyText = (key: Expression): string | undefined => (key.kind === 'number' && Number.isInteger(key.value) && Math.abs(Number(key.value)) < 1e15 ? `${key.value}` : constantKeyText(key));

class TableWriter {
  readonly computed: Expression[] = [];
  readonly shapes = new Map<string, number>();
  readonly pendingLines: string[] = [];
  containerCount = 0;
  private oddHashCount = 0;

  item(node: Expression): TableItem {
    if (node.kind === 'string' && typeof node.value === 'string') return node.value;
    if (node.kind === 'number' && Number.isFinite(node.value) && !Object.is(node.value, -0)) return node.value as number;
    const items = isConstructor(node) ? flatten(node.items) : undefined;
    if (!items?.every(isSingle)) return this.computed.push(node) > 0;
    this.containerCount++;
    return node.kind === 'anonymousArray' ? [...this.items(items), TABLE_TAG.array] : this.hash(items);
  }

  /** A container of constants can wait until it is used, unless making it gives a warning. */
  pendingItem(node: Expression): TableItem {
    const [computedBefore, oddBefore] = [this.computed.length, this.oddHashCount];
    const item = this.item(node);
    if (typeof item !== 'object' || this.computed.length > computedBefore || this.oddHashCount > oddBefore) return item;
    this.pendingLines.push(JSON.stringify(item));
    return false;
  }

  items(nodes: Expression[]): TableItem[] {
    return nodes.map((node) => this.item(node));
  }

  private hash(items: Expression[]): TableItem[] {
    this.oddHashCount += items.length % 2;
    const keyNodes = items.filter((_item, index) => index % 2 === 0);
    const keys = keyNodes.map(keyText).filter((key) => key !== undefined);
    if (2 * new Set(keys).size !== items.length) return [...this.items(items), TABLE_TAG.pairs];
    const values = this.items(items.filter((_item, index) => index % 2 === 1));
    if (keys.length > MAX_RECORD_KEYS || keyNodes.some(({ kind }) => kind === 'number')) return [...values, keys, TABLE_TAG.keys];
    const shape = JSON.stringify(keys);
    if (!this.shapes.has(shape)) this.shapes.set(shape, this.shapes.size);
    return [...values, this.shapes.get(shape) as number];
  }
}

/** The values of single items as a new array; undefined if they are better as code. With `mayWait`, some are pending cells. */
export function lowerTable(cx: Lowering, nodes: Expression[], mayWait: boolean): JS | undefined {
  // What is computed runs before any container is made, so it must change nothing.
  if (!cx.facts.optimizes || !nodes.some(isConstructor) || nodes.some((node) => cx.facts.may(node, EFFECT.writes | EFFECT.calls))) return undefined;
  const writer = new TableWriter();
  const items = mayWait ? nodes.map((node) => writer.pendingItem(node)) : writer.items(nodes);
  if (writer.containerCount < (cx.loopDepth === 0 && runsOnce(cx.fn.sub) ? FEWEST_ONCE : FEWEST_REPEATED)) return undefined;
  const json = `[[${[...writer.shapes.keys()].join()}],${JSON.stringify(items)}]`;
  return cx.call('tableItems', js.string([json, ...writer.pendingLines].join('\n')), js.array(cx.inOrder(writer.computed.map((node) => () => scalar(cx, node)))));
}
