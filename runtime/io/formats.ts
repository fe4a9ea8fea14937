// formline and write.
import { die } from '../core/errors';
import { findGlob, globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import type { Code } from '../values/code';
import { toStr } from '../values/convert';
import type { Glob } from '../values/glob';
import { keep } from '../values/lifetime';
import { read, type Scalar } from '../values/scalar';
import { type Slot, type Str, type Value, VOID } from '../values/types';
import { concatStr, textOf, WideString, withFlagOf } from '../values/wide-string';
import { failUnusable } from './diagnostics';
import { handleGlob, type IoHandle, type Page } from './handle';
import { hasFixedText, LineFiller, parsePicture } from './pictures';
import { selectedHandle, setSelectedHandle, textForStream } from './print';

/** Thrown by `return` in a format. */
class AbandonedFormat {}

export function abandonFormat(): never {
  throw new AbandonedFormat();
}

const accumulator = (): Scalar => globNamed('main::\x01').scalar;
const countLines = (str: Str): number => textOf(str).split('\n').length - 1;

function fillPicture(picture: Str, values: () => Slot[], valuesAreFixed: boolean): void {
  let slots = values();
  let first = 0;
  for (const line of parsePicture(textOf(picture))) {
    for (let previous = ''; ; slots = values()) {
      const own = slots.slice(first, first + line.fieldCount);
      const before = valuesAreFixed && line.repeats ? own.map(read) : [];
      const { text, hasContent, isWide } = new LineFiller(line, own);
      if (line.hidesIfBlank && !hasContent) break;
      if (
        line.repeats &&
        valuesAreFixed &&
        text === previous &&
        hasFixedText(line) &&
        own.every((slot, index) => read(slot) === before[index])
      ) {
        die('Repeated format line will never terminate (~~ and @<)');
      }
      accumulator().set(concatStr(toStr(accumulator().get()), isWide || typeof picture !== 'string' ? new WideString(text) : text));
      if (!line.repeats) break;
      previous = text;
    }
    first += line.fieldCount;
  }
}

/** Adds a line of a format to `$^A`. A line with `~~` evaluates its values again for each repeat. */
export function formatLine(picture: Str, values: () => Slot[]): void {
  fillPicture(picture, values, false);
}

export function formLine(picture: Value, values: Scalar[] = []): boolean {
  fillPicture(toStr(picture, 'formline'), () => values, true);
  return true;
}

/** Runs a format, and takes what it and any earlier `formline` have accumulated. */
function render(format: Code): Str {
  keep(format).body([], VOID);
  const text = toStr(accumulator().get());
  accumulator().set('');
  return text;
}

function findTop(page: Page, glob: Glob): Code | undefined {
  page.top ??= [glob.home.symbols.get(`${glob.name}_TOP`), findGlob('top')].find((candidate) => candidate?.slots.format !== undefined);
  return page.top && (page.top.slots.format ?? die(`Undefined top format "${page.top.name}" called`));
}

/** Writes the body of a format, starting new pages as it needs them. */
function paginate(glob: Glob, { page }: IoHandle, body: Str, emit: (text: Str) => void): void {
  let rest = body;
  for (let isFreshPage = false; page.linesLeft < countLines(rest); isFreshPage = true) {
    const top = findTop(page, glob);
    if (top === undefined) {
      page.linesLeft = page.length;
      break;
    }
    if (isFreshPage) {
      if (page.linesLeft <= 0) {
        warnIf('io', 'page overflow');
        break;
      }
      const lines = textOf(rest).split(/(?<=\n)/);
      emit(withFlagOf(rest, lines.splice(0, page.linesLeft).join('')));
      rest = withFlagOf(rest, lines.join(''));
    }
    if (page.linesLeft >= 0 && page.number > 0) emit(toStr(globNamed('main::\x0c').scalar.get()));
    page.linesLeft = page.length;
    page.number++;
    const heading = render(top);
    page.linesLeft -= countLines(heading);
    emit(heading);
  }
  page.linesLeft -= countLines(rest);
  emit(rest);
}

export function writeFormat(...handle: Value[]): Value {
  const glob = handle.length === 0 ? selectedHandle() : handleGlob(handle[0]);
  const { io } = glob;
  if (io === undefined) return false;
  const formatGlob = io.page.format ?? glob;
  const format = formatGlob.slots.format ?? die(`Undefined format "${formatGlob.name}" called`);
  // The format's own `$%` and `$-` are those of this handle.
  const outer = keep(selectedHandle());
  setSelectedHandle(glob);
  try {
    const body = render(format);
    const stream = io.writer;
    if (stream === undefined) return failUnusable(glob, 'write') ?? false;
    let succeeded = true;
    paginate(glob, io, body, (text) => (succeeded = stream.write(textForStream(stream, text, 'write')) && succeeded));
    return succeeded && (!io.autoflush || stream.flush());
  } catch (thrown) {
    if (thrown instanceof AbandonedFormat) return undefined;
    throw thrown;
  } finally {
    setSelectedHandle(outer);
  }
}
