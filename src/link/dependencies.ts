// The files that compiled code may load when it runs.
import { SYSTEM_BUILTINS } from '../../runtime/builtins/table/system';
import { textOf } from '../../runtime/values/wide-string';
import type { Expression, Sub } from '../parse/ast';
import { isLiteral } from '../parse/nodes';
import type { SourceFile } from '../parse/source';
import { childrenOf, subOf, type Tree } from '../parse/traverse';

/** That it runs code or patterns which are only known at run time, or may call libc, as deep recursion does. */
export type Need = 'unknownCode' | 'unknownPatterns' | 'libc';

export interface Dependencies {
  readonly needs: Need[];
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

function needOf(node: Tree): Need | undefined {
  if ('pattern' in node && node.pattern?.evalScope !== undefined) return 'unknownCode';
  if ('pattern' in node && node.pattern?.parts.some((part) => part.kind !== 'string')) return 'unknownPatterns';
  switch (node.kind) {
    case 'evalString': return 'unknownCode';
    case 'builtin':
      if (node.name === 'do' || (node.name === 'require' && !isLiteral(node.args[0]))) return 'unknownCode';
      return node.name in SYSTEM_BUILTINS ? 'libc' : undefined;
    case 'indirect': return node.name === 'system' || node.name === 'exec' ? 'libc' : undefined;
    case 'global': return /^main::(?:SIG|[<>()]|\*)$/.test(node.name) ? 'libc' : undefined;
    case 'closure': case 'lexicalSub': case 'method': case 'readline': case 'fileTest': case 'deref': case 'while': case 'foreach': return 'libc';
    default: return undefined;
  }
}

export function dependenciesOf(subs: readonly Sub[], source: SourceFile): Dependencies {
  const found: Dependencies = { names: [], computedAt: [], needs: [] };
  const needs = new Set<Need | undefined>(subs.length > 1 ? ['libc'] : []);
  const waiting: (Tree | undefined)[] = subs.map((sub) => sub.body);
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (node === undefined) continue;
    needs.add(needOf(node));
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
  const computedAt = [...new Set(found.computedAt)].sort((first, second) => first - second);
  return { names: found.names.reverse(), computedAt, needs: [...needs].filter((need) => need !== undefined) };
}
