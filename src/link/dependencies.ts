// The files that compiled code may load when it runs.
import { textOf } from '../../runtime/values/wide-string';
import type { Expression, Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import { childrenOf, subOf, type Tree } from '../parse/traverse';

export interface Dependencies {
  readonly names: string[];
  /** The lines of `require`s whose operand is computed. */
  readonly computedAt: number[];
}

const MODULE_IN_CODE = /\b(?:use|require)\s+([A-Za-z_]\w*(?:::\w+)*)(?![\w:]*\$)/g;

/** The literal text of a string, with a `$` for each part that is interpolated. */
function literalText(node: Expression): string {
  if (node.kind === 'string') return textOf(node.value);
  if (node.kind === 'interpolation') return node.parts.map(literalText).join('');
  return node.kind === 'binary' && node.operator === '.' ? literalText(node.left) + literalText(node.right) : '$';
}

export function dependenciesOf(subs: readonly Sub[], source: SourceFile): Dependencies {
  const found: Dependencies = { names: [], computedAt: [] };
  const waiting: (Tree | undefined)[] = subs.map((sub) => sub.body);
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (node === undefined) continue;
    if (node.kind === 'builtin' && (node.name === 'require' || node.name === 'do')) {
      const [operand] = node.args;
      if (operand.kind === 'string') found.names.push(textOf(operand.value));
      else if (operand.kind !== 'number' && operand.kind !== 'versionString' && node.name === 'require') found.computedAt.push(source.line(node.at));
    } else if (node.kind === 'evalString') {
      const code = literalText(node.code);
      for (const [, module] of code.matchAll(MODULE_IN_CODE)) found.names.push(`${module.replaceAll('::', '/')}.pm`);
      if (/\b(?:use|require)\s+[\w:]*\$/.test(code)) found.computedAt.push(source.line(node.at));
    }
    for (const child of childrenOf(node)) waiting.push(child);
    waiting.push(subOf(node)?.body);
  }
  return { names: found.names.reverse(), computedAt: [...new Set(found.computedAt)].sort((first, second) => first - second) };
}
