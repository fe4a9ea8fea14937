// The layers that translate: :crlf and :encoding.
import { callScalar } from '../core/calls';
import { callScalarMethod } from '../core/methods';
import { requireModule } from '../core/require';
import { findGlob, globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { isStandardUtf8, textToUtf8, utf8ToText } from '../host/text';
import { isTrue, toText } from '../values/convert';
import { retain } from '../values/lifetime';
import { temporaryScalar } from '../values/scalar';
import type { Value } from '../values/types';
import { utf8SequenceLength } from '../values/utf8';
import { fitsInBytes, WideString } from '../values/wide-string';
import type { Filter, Layer } from './stream';

export class CrlfFilter implements Filter {
  private held = '';
  /** The bytes of the latest decoding, from which `restore` learns which newlines had a CR. */
  private latest = '';

  decode(bytes: string, isLast: boolean): string {
    const all = this.held + bytes;
    this.held = !isLast && all.endsWith('\r') ? '\r' : '';
    this.latest = all.slice(0, all.length - this.held.length);
    return this.latest.replaceAll('\r\n', '\n');
  }

  encode(bytes: string): string {
    return bytes.replaceAll('\n', '\r\n');
  }

  restore(tail: string): string {
    let [start, unmatched] = [this.latest.length, tail.length];
    for (; unmatched > 0 && start > 0 && this.latest[start - 1] === tail[unmatched - 1]; unmatched--) {
      start -= tail[unmatched - 1] === '\n' && this.latest[start - 2] === '\r' ? 2 : 1;
    }
    return tail.slice(0, unmatched) + this.latest.slice(start) + this.held;
  }

  reset(): void {
    this.held = this.latest = '';
  }
}

/** Encode's PERLQQ, WARN_ON_ERR, ONLY_PRAGMA_WARNINGS and STOP_AT_PARTIAL. */
export const DEFAULT_FALLBACK = 0x100 | 0x2 | 0x10 | 0x800;
const STOP_AT_PARTIAL = 0x800;
const LEAVE_SOURCE = 0x8;

const chosenFallback = (): Value => findGlob('PerlIO::encoding::fallback')?.scalar.get();

function findEncoding(name: string): Value {
  requireModule('Encode');
  const find = globNamed('Encode::find_encoding').code;
  return find && callScalar(find, [name]);
}

/** Translates through an object of Encode's, which is only made when it is needed. */
class EncodingFilter implements Filter {
  protected held = '';
  private readonly check = (Number(toText(chosenFallback() ?? DEFAULT_FALLBACK)) | STOP_AT_PARTIAL) & ~LEAVE_SOURCE;

  constructor(
    private readonly name: string,
    private encoding: Value = undefined,
  ) {}

  /** Gives the translation, and what was left of `source`. */
  private translate(method: 'decode' | 'encode', source: Value): [string, string] {
    const cell = temporaryScalar(source);
    const result = callScalarMethod((this.encoding ??= retain(findEncoding(this.name))), method, [cell, this.check]);
    return [toText(result), toText(cell.get())];
  }

  decode(bytes: string, isLast: boolean): string {
    const all = this.held + bytes;
    // An encoding that shifts between character sets is back in its first one only at the end of a line.
    const needsLines = this.encoding !== undefined && isTrue(callScalarMethod(this.encoding, 'needs_lines'));
    if (bytes === '' && !needsLines) return '';
    const end = needsLines && !isLast ? all.lastIndexOf('\n') + 1 : all.length;
    const [text, rest] = end === 0 ? ['', ''] : this.translate('decode', all.slice(0, end));
    this.held = rest + all.slice(end);
    return textToUtf8(text);
  }

  encode(bytes: string): string {
    return bytes === '' ? '' : this.translate('encode', new WideString(utf8ToText(bytes)))[0];
  }

  restore(tail: string): string {
    return this.encode(tail) + this.held;
  }

  reset(): void {
    this.held = '';
  }
}

/** Where the incomplete sequence at the end of `bytes` starts; their length if there is none. */
function completeLength(bytes: string): number {
  for (let start = bytes.length - 1; start >= 0 && start >= bytes.length - 3; start--) {
    const length = utf8SequenceLength(bytes.charCodeAt(start));
    if (length > 0) return length <= 4 && start + length > bytes.length ? start : bytes.length;
  }
  return bytes.length;
}

class Utf8Filter extends EncodingFilter {
  override decode(bytes: string, isLast: boolean): string {
    const all = this.held + bytes;
    const complete = all.slice(0, completeLength(all));
    if (!isStandardUtf8(complete)) return super.decode(bytes, isLast);
    this.held = all.slice(complete.length);
    return complete;
  }

  override encode(bytes: string): string {
    return isStandardUtf8(bytes) ? bytes : super.encode(bytes);
  }

  override restore(tail: string): string {
    return tail + this.held;
  }
}

class Latin1Filter extends EncodingFilter {
  override decode(bytes: string): string {
    return textToUtf8(bytes);
  }

  override encode(bytes: string): string {
    const text = utf8ToText(bytes);
    return fitsInBytes(text) ? text : super.encode(bytes);
  }
}

/** The layer `:encoding(name)`; undefined, after a warning, if there is no such encoding. */
export function encodingLayer(name: string): Layer | undefined {
  const layer = (argument: string, filter: Filter): Layer => ({ name: 'encoding', argument, isUtf8: true, filter });
  if (/^utf-?8$/i.test(name)) return layer(name.includes('-') ? 'utf-8-strict' : 'utf8', new Utf8Filter(name));
  if (/^(?:latin-?1|iso-8859-1)$/i.test(name)) return layer('iso-8859-1', new Latin1Filter(name));
  const found = findEncoding(name);
  if (found === undefined) return void warnIf('layer', `Cannot find encoding "${name}"`);
  // A renewed object keeps the state of one stream, such as whether it has written its byte-order mark.
  const encoding = retain(callScalarMethod(found, 'renew'));
  return layer(toText(callScalarMethod(encoding, 'name')), new EncodingFilter(name, encoding));
}
