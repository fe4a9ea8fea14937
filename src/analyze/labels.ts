import type { Statement } from '../parse/ast';
import type { SourceFile } from '../parse/source';

interface JumpsInFile {
  readonly gotoLabels: Set<string>;
  readonly hasComputedGoto: boolean;
  readonly hasRedo: boolean;
}

const jumpsByFile = new WeakMap<SourceFile, JumpsInFile>();

/** A sub is compiled before the rest of its file is parsed, so this looks at the text. It may see too much, never too little. */
export function jumpsIn(source: SourceFile): JumpsInFile {
  let jumps = jumpsByFile.get(source);
  if (jumps === undefined) {
    const targets = [...source.text.matchAll(/\bgoto\b[\s(]*(?:["']?([A-Za-z_]\w*)|(\\?&|\$\w+->can\b)|[^])/g)];
    jumps = {
      gotoLabels: new Set(targets.map((target) => target[1])),
      hasComputedGoto: targets.some((target) => target[1] === undefined && target[2] === undefined),
      hasRedo: /\bredo\b/.test(source.text),
    };
    jumpsByFile.set(source, jumps);
  }
  return jumps;
}

/** The labels of a statement that a `goto` may be aimed at. A loop's label is nearly always for `next` and `last` alone. */
export function gotoLabelsOf(statement: Statement, source: SourceFile): string[] {
  if (statement.isInHeadScope) return [];
  if (statement.labels.length === 0 || !/^(?:while|foreach|bareBlock|scope)$/.test(statement.kind)) return statement.labels;
  const { gotoLabels, hasComputedGoto } = jumpsIn(source);
  return statement.labels.filter((label) => hasComputedGoto || gotoLabels.has(label));
}
