// The files that compiled code may load when it runs.
import { SYSTEM_BUILTINS } from '../../runtime/builtins/table/system';
import { textOf } from '../../runtime/values/wide-string';
import type { Expression, PatternSource, Sub } from '../parse/ast';
import { isLiteral } from '../parse/nodes';
import type { SourceFile } from '../parse/source';
import { childrenOf, subOf, type Tree } from '../parse/traverse';

/**
 * - `unknownCode`: it runs code that is only known at run time.
 * - `libc`: it may call libc, as deep recursion does.
 * - `repetition`: some of its code may run many times.
 * - The rest: it may compile a pattern, look up the name of a character, use the properties that V8 lacks, or name an encoding.
 */
export type Need = 'unknownCode' | 'libc' | 'repetition' | 'patterns' | 'characterNames' | 'propertyTables' | 'encodings';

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

function needsOfPattern({ parts, evalScope }: PatternSource): Need[] {
  if (evalScope !== undefined) return ['unknownCode'];
  if (!parts.every((part) => part.kind === 'string')) return ['patterns', 'characterNames', 'propertyTables'];
  const text = parts.map(literalText).join('');
  return ['patterns', ...(/\\[pP]\{|\\N\s*\{/.test(text) ? ['characterNames' as const] : []), ...(/\\[pPX]|\\[bB]\{|\(\?\[|\(\*/.test(text) ? ['propertyTables' as const] : [])];
}

/** Whether the layers that `open` or `binmode` is given are computed, and so may include an encoding. */
function mayNameEncoding({ name, args }: { name: string; args: readonly Expression[] }): boolean {
  const layers = name === 'binmode' || (name === 'open' && args.length > 2) ? args[1] : undefined;
  return layers !== undefined && layers.kind !== 'string';
}

/** The needs that a node has by its kind alone. */
const NEEDS_BY_KIND = new Map<Tree['kind'], Need[]>([
  ['evalString', ['unknownCode', 'repetition']],
  ...(['closure', 'lexicalSub', 'while', 'foreach'] as const).map((kind): [Tree['kind'], Need[]] => [kind, ['libc', 'repetition']]),
  ...(['readline', 'fileTest', 'deref'] as const).map((kind): [Tree['kind'], Need[]] => [kind, ['libc']]),
  ...(['iteration', 'sort', 'jump'] as const).map((kind): [Tree['kind'], Need[]] => [kind, ['repetition']]),
]);

function needsOf(node: Tree): Need[] | undefined {
  switch (node.kind) {
    case 'match': case 'quoteRegex': case 'split': return node.pattern && needsOfPattern(node.pattern);
    case 'substitute': return ['repetition', ...needsOfPattern(node.pattern)];
    case 'builtin':
      if (node.name === 'do' || (node.name === 'require' && !isLiteral(node.args[0]))) return ['unknownCode'];
      return mayNameEncoding(node) ? ['libc', 'encodings'] : node.name in SYSTEM_BUILTINS ? ['libc'] : undefined;
    case 'method': return typeof node.method !== 'string' || /^(?:binmode|open|fdopen)$/.test(node.method) ? ['libc', 'repetition', 'encodings'] : ['libc', 'repetition'];
    case 'string': return textOf(node.value).includes('encoding') ? ['encodings'] : undefined;
    case 'indirect': return node.name === 'system' || node.name === 'exec' ? ['libc'] : undefined;
    case 'global': return /^main::(?:SIG|[<>()]|\*)$/.test(node.name) ? ['libc'] : undefined;
    default: return NEEDS_BY_KIND.get(node.kind);
  }
}

export function dependenciesOf(subs: readonly Sub[], source: SourceFile): Dependencies {
  const found: Dependencies = { names: [], computedAt: [], needs: [] };
  const needs = new Set<Need>(subs.length > 1 ? ['libc', 'repetition'] : []);
  // The names in its strings are gone from the tree, and are looked up again if it has to be compiled again.
  if (source.text.includes('\\N{')) needs.add('characterNames');
  const waiting: (Tree | undefined)[] = subs.map((sub) => sub.body);
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (node === undefined) continue;
    needsOf(node)?.forEach((need) => needs.add(need));
    if (node.kind === 'builtin' && (node.name === 'require' || node.name === 'do')) {
      const [operand] = node.args;
      if (operand.kind === 'string') found.names.push(textOf(operand.value));
      else if (operand.kind !== 'number' && operand.kind !== 'versionString' && node.name === 'require') found.computedAt.push(source.line(node.at));
    } else if (node.kind === 'evalString') {
      const code = literalText(node.code);
      for (const [, module] of code.matchAll(MODULE_IN_CODE)) found.names.push(`${module.replaceAll('::', '/')}.pm`);
      if (/\b(?:use|require)\s+[\w:]*\$/.test(code)) found.computedAt.push(source.line(node.at));
    }
    childrenOf(node).forEach((child) => waiting.push(child));
    waiting.push(subOf(node)?.body);
  }
  const computedAt = [...new Set(found.computedAt)].sort((first, second) => first - second);
  return { names: found.names.reverse(), computedAt, needs: [...needs] };
}
