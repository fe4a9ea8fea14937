import { loadChunk } from '../../runtime/core/chunks';
import { decodeUtf8Leniently } from '../../runtime/values/utf8';

const WINDOW = 60;

/** The line on which the compile error in `message`, or else the last one, was found, with a caret; empty for any other error. */
export function excerptFor(message?: string): string {
  const { source, at, message: failure, isInEval } = loadChunk<typeof import('../compiler')>('compiler').lastFailure;
  if (source === undefined || !(message?.includes(failure) ?? !isInEval)) return '';
  const offset = Math.max(0, Math.min(at, source.text.trimEnd().length));
  const line = source.lineText(offset).replace(/[\0-\x08\n-\x1f\x7f]/g, '?');
  const column = source.column(offset);
  const start = Math.max(0, column - WINDOW);
  const indent = decodeUtf8Leniently(line.slice(start, column)).replace(/[^\t]/gu, ' ');
  const gutter = `  ${source.line(offset)} | `;
  return `\n${source.name}:${source.line(offset)}:${column + 1}\n${gutter}${line.slice(start, column + WINDOW)}\n${'|'.padStart(gutter.length - 1)} ${indent}^\n`;
}
