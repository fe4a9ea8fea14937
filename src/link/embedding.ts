// What makes a bundle a JavaScript module, as a library or a program for the browser is.

export interface Embedding {
  readonly isForBrowser: boolean;
  readonly isCommonJs: boolean;
  /** Undefined for a program. */
  readonly packageName: string | undefined;
  /** The built shell: see runtime/host/guest/shell.ts. */
  readonly shell: string;
}

type Export = readonly [name: string, value: string, type: string];

function exportsOf({ packageName }: Embedding, subs: readonly string[]): Export[] {
  if (packageName === undefined) return [['run', 'shell.run', '(options?: InterpreterOptions) => number']];
  return [
    ['default', `shell.class("${packageName}")`, 'PerlObject'],
    ['$interpreter', 'shell.interpreter', '(options?: InterpreterOptions) => Interpreter'],
    ...subs.map((name): Export => [name, `shell.sub("${packageName}::${name}")`, 'PerlSub']),
  ];
}

/** A sub may have a name that JavaScript reserves, such as `new`, which only an export list can carry. */
const exportList = (exported: Export[]): string => `export { ${exported.map(([name]) => `$${name} as ${name}`).join(', ')} };\n`;

/** One line. */
export function moduleHeader({ isForBrowser, isCommonJs }: Embedding): string {
  return isForBrowser || isCommonJs ? '\n' : 'import { createRequire } from "node:module";\n';
}

export function moduleFooter(embedding: Embedding, subs: readonly string[]): string {
  const { isForBrowser, isCommonJs, shell } = embedding;
  const exported = exportsOf(embedding, subs);
  return `
const { newMachine, shellAround } = (${shell})(${isForBrowser ? '' : isCommonJs ? 'require' : 'createRequire(import.meta.url)'});
const shell = shellAround(newMachine, runtime, { ...program(), pieces, modulePieces }, archive);
${exported.map(([name, value]) => `${isCommonJs ? `exports.${name}` : `const $${name}`} = ${value};\n`).join('')}${isCommonJs ? '' : exportList(exported)}`;
}

export function declarationsOf(embedding: Embedding, subs: readonly string[], types: string): string {
  const exported = exportsOf(embedding, subs);
  return `// Built by perl2js.\n${types}\n${exported.map(([name, , type]) => `declare const $${name}: ${type};\n`).join('')}${exportList(exported)}`;
}
