// Writing source maps. Mappings come in the order of the generated code, so each is encoded at once.
import { RUNTIME_CONTENT, RUNTIME_SOURCE } from '../../runtime/bundle/archive';
import { textToUtf8, utf8ToText } from '../../runtime/host/text';
import type { Mapping } from './index';

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

function variableLength(number: number): string {
  let text = '';
  let rest = number < 0 ? (-number << 1) | 1 : number << 1;
  for (; rest >= 32; rest >>>= 5) text += DIGITS[32 | (rest & 31)];
  return text + DIGITS[rest];
}

function indexIn(indices: Map<string, number>, key: string): number {
  if (!indices.has(key)) indices.set(key, indices.size);
  return indices.get(key) as number;
}

export class SourceMapWriter {
  private readonly sources = new Map<string, number>();
  private readonly contents = new Map([[RUNTIME_SOURCE, RUNTIME_CONTENT]]);
  private readonly names = new Map<string, number>();
  private readonly encoded: string[] = [];
  private readonly last = { line: 1, column: 0, source: 0, perlLine: 0, perlColumn: 0, name: 0 };

  addSource(source: string, content: string): void {
    indexIn(this.sources, source);
    this.contents.set(source, content);
  }

  /** Maps code that starts on `firstLine`. */
  add(mappings: readonly Mapping[], firstLine: number, source: string): void {
    const { last } = this;
    const [own, runtime] = [indexIn(this.sources, source), indexIn(this.sources, RUNTIME_SOURCE)];
    let text = '';
    for (const mapping of mappings) {
      const line = firstLine + mapping[0] - 1;
      if (line > last.line) last.column = 0;
      text += line > last.line ? ';'.repeat(line - last.line) : text === '' && this.encoded.length === 0 ? '' : ',';
      last.line = line;
      text += variableLength(-last.column + (last.column = mapping[1]));
      text += variableLength(-last.source + (last.source = mapping[2] === 0 ? runtime : own));
      text += variableLength(-last.perlLine + (last.perlLine = Math.max(mapping[2] - 1, 0)));
      text += variableLength(-last.perlColumn + (last.perlColumn = mapping[3]));
      if (mapping[4] !== undefined) text += variableLength(-last.name + (last.name = indexIn(this.names, mapping[4])));
    }
    if (text !== '') this.encoded.push(text);
  }

  /** Says that what follows is not the program's code. */
  addRuntime(line: number): void {
    this.add([[1, 0, 0, 0]], line, RUNTIME_SOURCE);
  }

  toJson(file?: string): string {
    const sources = [...this.sources.keys()];
    const ignoreList = [sources.indexOf(RUNTIME_SOURCE)];
    const sourcesContent = sources.map((source) => this.contents.get(source));
    return JSON.stringify({ version: 3, file, sources, names: [...this.names.keys()], mappings: this.encoded.join(''), sourcesContent, ignoreList, x_google_ignoreList: ignoreList });
  }
}

/** The map of a piece that is compiled while a debugger is attached. Takes and gives bytes. */
export function mapOfPiece(mappings: readonly Mapping[], file: string, source: string): string {
  const writer = new SourceMapWriter();
  const name = utf8ToText(file).replace(/.*\//, '');
  writer.addSource(name, utf8ToText(source));
  writer.add(mappings, 1, name);
  return textToUtf8(writer.toJson());
}
