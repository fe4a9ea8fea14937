import { defineFunction } from '../../core/native';
import { fromBase64, toBase64 } from '../../host/base64';
import { toText } from '../../values/convert';
import type { Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';
import { setExports, setVersion, words } from '../module-definition';

const LINE_LENGTH = 76;

function encode(data: Value, lineEnd: Value): string {
  const digits = toBase64(byteArgument(data));
  const ending = toText(lineEnd ?? '\n');
  let lines = '';
  for (let offset = 0; offset < digits.length && ending !== ''; offset += LINE_LENGTH) {
    lines += digits.slice(offset, offset + LINE_LENGTH) + ending;
  }
  return ending === '' ? digits : lines;
}

/** Anything outside the alphabet is ignored, and so is all that follows padding. */
function decode(text: string): string {
  const padding = text.indexOf('=');
  const digits = padding < 0 ? text : text.slice(0, padding);
  return fromBase64(/[^A-Za-z0-9+/\n]/.test(digits) ? digits.replace(/[^A-Za-z0-9+/]+/g, '') : digits);
}

export function install(): void {
  setVersion('MIME::Base64', '3.1601');
  setExports('MIME::Base64', {
    always: words('encode_base64 decode_base64'),
    onRequest: words('encode_base64url decode_base64url encoded_base64_length decoded_base64_length'),
  });
  for (const suffix of ['', '_base64']) {
    defineFunction(`MIME::Base64::encode${suffix}`, encode, '$;$');
    defineFunction(`MIME::Base64::decode${suffix}`, (text) => decode(toText(text, 'subroutine entry')), '$');
  }
  defineFunction('MIME::Base64::encoded_base64_length', (data, lineEnd) => encode(data, lineEnd).length, '$;$');
  defineFunction('MIME::Base64::decoded_base64_length', (text) => decode(toText(text, 'subroutine entry')).length, '$');
  defineFunction('MIME::Base64::encode_base64url', (data) => encode(data, '').replace(/=+$/, '').replaceAll('+', '-').replaceAll('/', '_'));
  defineFunction('MIME::Base64::decode_base64url', (text) => decode(toText(text).replaceAll('-', '+').replaceAll('_', '/')));
}
