// The source map of a piece that is compiled while a debugger is attached.
import { RUNTIME_CONTENT, RUNTIME_SOURCE } from '../../runtime/bundle/archive';
import { textToUtf8, utf8ToText } from '../../runtime/host/text';
import type { EmittedPiece } from './index';

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

function variableLength(number: number): string {
  let text = '';
  let rest = number < 0 ? (-number << 1) | 1 : number << 1;
  for (; rest >= 32; rest >>>= 5) text += DIGITS[32 | (rest & 31)];
  return text + DIGITS[rest];
}

/** Takes and gives bytes. */
export function mapOfPiece({ mappings }: EmittedPiece, file: string, source: string): string {
  const names: string[] = [];
  const previous = [0, 0, 0, 0, 0];
  let [encoded, currentLine] = ['', 1];
  for (const [line, column, perlLine, perlColumn, name] of mappings) {
    encoded += line > currentLine ? ';'.repeat(line - currentLine) : encoded && ',';
    if (line > currentLine) [currentLine, previous[0]] = [line, 0];
    const fields = [column, Number(perlLine === 0), Math.max(perlLine - 1, 0), perlColumn, ...(name === undefined ? [] : [names.push(name) - 1])];
    encoded += fields.map((field, index) => variableLength(field - previous[index])).join('');
    Object.assign(previous, fields);
  }
  const sources = { sources: [utf8ToText(file).replace(/.*\//, ''), RUNTIME_SOURCE], sourcesContent: [utf8ToText(source), RUNTIME_CONTENT] };
  return textToUtf8(JSON.stringify({ version: 3, ...sources, names, mappings: encoded, ignoreList: [1] }));
}
