// `(?{ })` and `(??{ })`.
import { die } from '../../core/errors';
import { flagsOf, type Scanner } from './scanner';
import type { CodeNode } from './tree';

/** What hides a brace in Perl code (escapes, simple strings, comments), and braces themselves. */
const CODE_TOKEN = /\\[^]|\$[#'"]|"(?:[^"\\]|\\[^])*"|(?<!\w)'(?:[^'\\]|\\[^])*'|(?<=\s)#.*\n|[{}]/g;

/** The offset after the code block that starts at `start`, or undefined if its braces never balance. */
export function endOfCode(text: string, start: number): number | undefined {
  let depth = 0;
  CODE_TOKEN.lastIndex = start;
  for (let token = CODE_TOKEN.exec(text); token !== null; token = CODE_TOKEN.exec(text)) {
    if (token[0] === '{') depth++;
    else if (token[0] === '}' && --depth === 0) return CODE_TOKEN.lastIndex + 1;
  }
  return undefined;
}

/** `start` is the offset of the opening parenthesis. */
export function parseCodeBlock(scanner: Scanner, start: number, givesPattern: boolean): CodeNode {
  const written = scanner.options.written.find((span) => span.start === start);
  if (written === undefined && !scanner.options.allowsCode) {
    die(`Eval-group not allowed at runtime, use re 'eval' in regex m/${scanner.text}/`);
  }
  const end = written?.end ?? endOfCode(scanner.text, start) ?? die('Missing right curly or square bracket');
  if (scanner.text[end - 1] !== ')') die("Sequence (?{...}) not terminated with ')'");
  scanner.offset = end;
  const index = scanner.codeBlocks.push({ start, end, isWritten: written !== undefined }) - 1;
  return { type: 'code', index, givesPattern, flags: flagsOf(scanner.modifiers) };
}
