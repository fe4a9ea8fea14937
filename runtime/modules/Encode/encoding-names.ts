// Which encodings there are, and the other names that they go by.
import { isAscii } from '../../values/utf8';
import { fitsInBytes } from '../../values/wide-string';
import { words } from '../module-definition';
import type { Codec } from './codec-interface';
import { legacyCodec, rangeCodec } from './table-codecs';
import { Utf8Codec, WideUnitCodec } from './unicode-codecs';

export const CODECS = new Map<string, () => Codec>([
  ['utf8', () => new Utf8Codec(false)],
  ['utf-8-strict', () => new Utf8Codec(true)],
  ['ascii', () => rangeCodec(isAscii)],
  ['ascii-ctrl', () => rangeCodec((input) => /^[\0-\x1f]*$/.test(input))],
  ['null', () => rangeCodec((input) => input === '')],
  ['iso-8859-1', () => rangeCodec(fitsInBytes)],
]);
export const ALWAYS_LOADED = [...CODECS.keys()];

/** The encodings that are not always loaded, by the module that defines them. */
export const FAMILIES: Record<string, string[]> = {
  'Encode::Byte': words(`${[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16].map((part) => `iso-8859-${part}`).join(' ')}
    cp424 cp437 cp737 cp775 cp850 cp852 cp855 cp856 cp857 cp858 cp860 cp861 cp862 cp863 cp864 cp865 cp866 cp869 cp874
    cp1006 cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 koi8-f koi8-r koi8-u viscii hp-roman8 nextstep
    AdobeStandardEncoding MacArabic MacCentralEurRoman MacCroatian MacCyrillic MacFarsi MacGreek MacHebrew MacIcelandic
    MacRoman MacRomanian MacRumanian MacSami MacThai MacTurkish MacUkrainian`),
  'Encode::EBCDIC': words('cp37 cp500 cp875 cp1026 cp1047 posix-bc'),
  'Encode::Symbol': words('AdobeSymbol AdobeZdingbat MacDingbats MacSymbol dingbats symbol'),
  'Encode::CN': words('cp936 euc-cn gb2312-raw'),
  'Encode::JP': words('cp932 euc-jp jis0201-raw jis0208-raw jis0212-raw shiftjis'),
  'Encode::KR': words('cp949 euc-kr ksc5601-raw'),
  'Encode::TW': words('big5-eten big5-hkscs cp950'),
  'Encode::Unicode': words('UCS-2BE UCS-2LE UTF-16 UTF-16BE UTF-16LE UTF-32 UTF-32BE UTF-32LE'),
};

for (const [family, names] of Object.entries(FAMILIES)) {
  const maxBytes = (name: string): number => (name === 'euc-jp' ? 3 : /::[A-Z]{2}$/.test(family) ? 2 : 1);
  const codecFor = (name: string): Codec =>
    family === 'Encode::Unicode' ? new WideUnitCodec(name) : legacyCodec(name, maxBytes(name));
  for (const name of names) CODECS.set(name, () => codecFor(name));
}

/** Encodings that are written in Perl, and come from an installed library. */
export const ENCODING_MODULES = new Map([
  ['UTF-7', 'Encode::Unicode::UTF7'],
  ...['MIME-Header', 'MIME-B', 'MIME-Q'].map((name): [string, string] => [name, 'Encode::MIME::Header']),
  ['MIME-Header-ISO_2022_JP', 'Encode::MIME::Header::ISO_2022_JP'],
  ...['7bit-jis', 'iso-2022-jp', 'iso-2022-jp-1'].map((name): [string, string] => [name, 'Encode::JP::JIS7']),
  ['iso-2022-kr', 'Encode::KR::2022_KR'],
  ['hz', 'Encode::CN::HZ'],
  ['gsm0338', 'Encode::GSM0338'],
]);

export const ISO_PART_OF_LATIN = [0, 1, 2, 3, 4, 9, 10, 13, 14, 15, 16];
const ROMAN_NUMERALS = words('0 i ii iii iv v vi vii viii ix x');
const ISO_PART_OF_SCRIPT: Record<string, number> = { cyrillic: 5, arabic: 6, greek: 7, hebrew: 8, thai: 11 };
export const WINDOWS_CODE_PAGES: Record<string, number> = {
  latin1: 1252, latin2: 1250, cyrillic: 1251, greek: 1253, turkish: 1254, hebrew: 1255, arabic: 1256, baltic: 1257, vietnamese: 1258,
};

/** Each pattern is tried on the name in lower case, and the first that matches applies. */
const ALIASES: [RegExp, string | ((...captures: string[]) => string)][] = [
  [/\butf-?8$|^cp65001$/, (name) => (name.endsWith('utf8') ? 'utf8' : 'utf-8-strict')],
  [/^(?:unicode-1-1-)?utf-?7$|^cp65000$/, 'UTF-7'],
  [/^ucs-?2-?(be|le)?$|^iso-10646-1$/, (_name, order = 'be') => `UCS-2${order}`],
  [/^(?:utf-?(16|32)|ucs-?4)-?(be|le)?$/, (_name, bits = '32', order = '') => `UTF-${bits}${order}`],
  [/^(?:us-?ascii|c|ansi_x3\.4-1968|646|iso[-_]?646[-_]us)$/, 'ascii'],
  [/\biso[-_]?(?:iec[-_]?)?8859[-_]?(\d+)(?:[-_]i|:\d+)?$/, (_name, part) => `iso-8859-${part}`],
  [/\bwin(latin[12]|cyrillic|baltic|greek|turkish|hebrew|arabic|vietnamese)$/, (_name, script) => `cp${WINDOWS_CODE_PAGES[script]}`],
  [/\b(?:iso[-_]?)?latin[-_]?(\d+|[ivx]+)$/, (_name, part) => `iso-8859-${ISO_PART_OF_LATIN[Number(part) || ROMAN_NUMERALS.indexOf(part)]}`],
  [/^(?:cyrillic|arabic|greek|hebrew|thai)$/, (script) => `iso-8859-${ISO_PART_OF_SCRIPT[script]}`],
  [/^tis-?620$/, 'iso-8859-11'],
  [/\b(?:cp|ibm|ms|windows)[-_]?0?(\d{2,4})$/, (_name, number) => `cp${number}`],
  [/^macintosh$/, 'MacRoman'],
  [/^macce$|^maccentraleurope$/, 'MacCentralEurRoman'],
  [/^(?:x[-_])?mac[-_](.*)$/, (_name, script) => `mac${script}`],
  [/\bkoi8[-_]*([ru])$/, (_name, variant) => `koi8-${variant}`],
  [/\b(?:hp-?)?roman-?8$/, 'hp-roman8'],
  [/\beuc.*(jp|cn|kr)$|(jp|cn|kr).*euc$/, (_name, after, before) => `euc-${after ?? before}`],
  [/\bujis$/, 'euc-jp'],
  [/\bshift.*jis$|\bsjis$/, 'shiftjis'],
  [/^windows-31j$/, 'cp932'],
  [/^jis$/, '7bit-jis'],
  [/\bgb[-_]?2312(?!-?raw)/, (name) => (name.startsWith('hz') ? 'hz' : 'euc-cn')],
  [/^gbk$/, 'cp936'],
  [/\bks_c_5601-1987$|\b(?:x-)?uhc$|^x-windows-949$/, 'cp949'],
  [/\bbig5-?hk(?:scs)?$|\bhk(?:scs)?[-_]?big5$/, 'big5-hkscs'],
  [/\bbig-?5(?:-?et(?:en)?)?$/, 'big5-eten'],
];

const BY_LOWER_CASE = new Map([...CODECS.keys(), ...ENCODING_MODULES.keys()].map((name) => [name.toLowerCase(), name]));

export function canonicalName(alias: string): string | undefined {
  const name = alias.toLowerCase().replace(/\s+/g, '');
  if (BY_LOWER_CASE.has(name)) return BY_LOWER_CASE.get(name);
  for (const [pattern, target] of ALIASES) {
    const match = pattern.exec(name);
    if (match !== null) return BY_LOWER_CASE.get((typeof target === 'string' ? target : target(name, ...match.slice(1))).toLowerCase());
  }
  return name.includes('_') ? canonicalName(name.replaceAll('_', '-')) : undefined;
}

const MIME_NAMES: Record<string, string> = {
  ascii: 'US-ASCII', utf8: 'UTF-8', 'utf-8-strict': 'UTF-8', shiftjis: 'Shift_JIS', cp936: 'GBK', cp37: 'IBM037', hz: 'HZ-GB-2312',
  'big5-hkscs': 'Big5-HKSCS', 'hp-roman8': 'hp-roman8', AdobeStandardEncoding: 'Adobe-Standard-Encoding',
  AdobeSymbol: 'Adobe-Symbol-Encoding',
};

/** The name that IANA has registered, if any. */
export function mimeNameOf(name: string): string | undefined {
  if (Object.hasOwn(MIME_NAMES, name)) return MIME_NAMES[name];
  if (/^(?:iso-8859-(?!11)|iso-2022|euc-|koi8-[ru]|UTF-|viscii)/.test(name)) return name.toUpperCase();
  if (/^cp125\d$/.test(name)) return `windows-${name.slice(2)}`;
  return /^cp(?:424|437|500|775|85[0257]|86\d|1026|1047)$/.test(name) ? `IBM${name.slice(2)}` : undefined;
}
