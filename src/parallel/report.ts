// `build --parallel-report`: which loops qualify, and why the others do not.
import { globNamed } from '../../runtime/core/symbols';
import type { Code } from '../../runtime/values/code';
import type { Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import { childrenOf, subOf, type Tree } from '../parse/traverse';
import { nameOf, Refusal } from './builder';
import { type Loop, planLoop, wantsKernels } from './kernels';

/** The first sub that is not pure, among one and those that it calls by name. */
function findImpure(code: Code | undefined, seen = new Set<Code>()): Code | undefined {
  const pure = code?.traits.pure;
  if (code === undefined || seen.has(code)) return undefined;
  if (pure === undefined) return code;
  seen.add(code);
  const callees = pure.kernel.inputs.flatMap(({ kind, source }) => (kind === 'sub' && source?.[0] === 'globs' ? [pure.unit.globs[source[1]].code] : []));
  return callees.map((callee) => findImpure(callee, seen)).find(Boolean);
}

function verdictOn(loop: Loop): string {
  const plan = wantsKernels() ? planLoop(loop) : new Refusal('parallel loops are turned off');
  if (plan instanceof Refusal) return `is sequential: ${plan.reason}`;
  const impure = plan.inputs.map(({ kind, node }) => (kind === 'sub' && node.kind === 'global' ? findImpure(globNamed(node.name).code) : undefined)).find(Boolean);
  if (impure !== undefined) return `is sequential: it calls ${impure.fullName}, which is not pure`;
  return `qualifies${plan.targets.length === 0 ? '' : `, collecting ${plan.targets.map(({ node }) => nameOf(node)).join(', ')}`}`;
}

/** A line for each loop in the pieces of one file. */
export function reportLoops(pieces: readonly Sub[], source: SourceFile): string[] {
  const loops: Loop[] = [];
  const pending: (Tree | undefined)[] = pieces.map(({ body }) => body);
  while (pending.length > 0) {
    const node = pending.pop();
    if (node === undefined) continue;
    if (node.kind === 'while' || node.kind === 'foreach' || node.kind === 'iteration') loops.push(node);
    for (const child of [...childrenOf(node), subOf(node)?.body]) pending.push(child);
  }
  return loops
    .sort((first, second) => first.at - second.at)
    .map((loop) => `${source.name} line ${source.line(loop.at)}: ${loop.kind === 'iteration' ? loop.name : loop.kind} ${verdictOn(loop)}`);
}
