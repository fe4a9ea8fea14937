// `@{"_<FILE"}`: the source of what is compiled while `$^P` asks for it.
import type { Unit } from '../unit/unit';
import type { Glob } from '../values/glob';
import { stashNamed } from './symbols';

const KEEP_EVALS_WITHOUT_SUBS = 0x800;
const KEEP_FAILED_EVALS = 0x1000;

const linesOf = (file: string): Glob => stashNamed('main').glob(`_<${file}`);

export function saveLines({ request: { kind, file, source } }: Unit): void {
  const lines = (kind === 'eval' ? `${source}\n;` : source).split(/(?<=\n)/);
  linesOf(file).scalar.set(file);
  linesOf(file).array.assign([undefined, ...lines]);
  let named: { file: string; line: number } | undefined;
  for (const line of lines) {
    if (named !== undefined) linesOf(named.file).array.set(named.line++, line);
    const directive = /^#\s*line\s+(\d+)\s+"?([^"\n]+)/.exec(line);
    if (directive !== null && kind === 'eval') named = { file: directive[2], line: Number(directive[1]) };
  }
}

/** An eval's lines are kept only if it has left a sub behind, unless `flags`, which are `$^P`, say otherwise. */
export function discardLines({ request: { kind, file }, hasSubs }: Unit, flags: number, hasFailed: boolean): void {
  if (kind === 'eval' && !hasSubs && (flags & (hasFailed ? KEEP_FAILED_EVALS : KEEP_EVALS_WITHOUT_SUBS)) === 0) stashNamed('main').delete(`_<${file}`);
}
