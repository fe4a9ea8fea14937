import { defineFunction } from '../../core/native';
import { isTrue, toText } from '../../values/convert';
import type { Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';
import { loadModules, setExports, setVersion, words } from '../module-definition';

const MAX_LINE = 76;

const escape = (text: string): string =>
  Array.from(text, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`).join('');

/** Breaks a line with soft line ends, never within an escape. A last line needs room for a soft end of its own. */
function fold(line: string, ending: string, isLast: boolean): string {
  let folded = '';
  let start = 0;
  while (line.length - start > MAX_LINE - Number(isLast)) {
    let end = start + MAX_LINE - 1;
    end -= line[end - 1] === '=' ? 1 : line[end - 2] === '=' ? 2 : 0;
    folded += `${line.slice(start, end)}=${ending}`;
    start = end;
  }
  return folded + line.slice(start);
}

function encode(data: Value, lineEnd: Value, binary: Value): string {
  const ending = toText(lineEnd ?? '\n');
  const escaped = byteArgument(data).replace(/[^\t\n -<>-~]+|[ \t]+(?=\n|$)/g, escape);
  if (ending === '') return escaped.replaceAll('\n', '=0A');
  const lines = isTrue(binary) ? [escaped.replaceAll('\n', '=0A')] : escaped.split('\n');
  const last = lines.pop() as string;
  return lines.map((line) => fold(line, ending, false) + ending).join('') + (last === '' ? '' : `${fold(last, ending, true)}=${ending}`);
}

function decode(data: Value): string {
  const text = toText(data, 'subroutine entry').replace(/[ \t]*\r?\n/g, '\n');
  return text.replace(/=(?:([0-9A-Fa-f]{2})|\n)/g, (_escape, digits?: string) =>
    digits === undefined ? '' : String.fromCharCode(parseInt(digits, 16)),
  );
}

export function install(): void {
  loadModules('MIME::Base64');
  setVersion('MIME::QuotedPrint', '3.1601');
  setExports('MIME::QuotedPrint', { always: words('encode_qp decode_qp') });
  for (const suffix of ['', '_qp']) {
    defineFunction(`MIME::QuotedPrint::encode${suffix}`, encode, '$;$$');
    defineFunction(`MIME::QuotedPrint::decode${suffix}`, decode, '$');
  }
}
