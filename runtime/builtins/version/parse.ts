// Reading a version from text.
import { die } from '../../core/errors';
import { warnIf } from '../../core/warnings';

export interface Version {
  readonly parts: number[];
  readonly original: string | undefined;
  readonly isDotted: boolean;
  readonly isAlpha: boolean;
}

const MAX_PART = 2 ** 31 - 1;

/** What is wrong with a version that is not well formed; the first that matches applies. */
const FAULTS: [RegExp, string][] = [
  [/^$/, 'version required'],
  [/^-/, 'negative version number'],
  [/^v(?!\d)/, 'dotted-decimal versions require at least three parts'],
  [/^v?[\d.]*\.\d*_\d*_/, 'multiple underscores'],
  [/^v?[\d.]*\.\d*_\d*\./, 'underscores before decimal'],
  [/^\d+_\d/, 'alpha without decimal'],
  [/^\d+\.[^\d\s]/, 'fractional part required'],
  [/^v?[\d.]*\d_(?!\d)/, 'misplaced underscore'],
  [/^(?:v[\d.]*|\d*\.\d+\.[\d.]*)(?<=\.)(?:\s|$)/, 'trailing decimal'],
];

const WELL_FORMED = /^(?:v\d+(?:(?:\.\d+)+(?:_\d+)?)?|\d*(?:\.\d+){2,}(?:_\d+)?|\d*\.\d+(?:_\d+)?|\d+\.?|\.)(?=\s*(?:[;{}]|$)|\s+\d)/;

export function parseVersion(written: string, forcesDotted: boolean): Version {
  const text = written.trimStart();
  if (text === 'undef') return { parts: [0], original: '0', isDotted: false, isAlpha: false };
  const spelling =
    WELL_FORMED.exec(text)?.[0] ??
    die(`Invalid version format (${FAULTS.find(([pattern]) => pattern.test(text))?.[1] ?? 'non-numeric data'})`);
  const rest = text.slice(spelling.length).trimStart();
  if (rest !== '') warnIf('misc', `Version string '${written}' contains invalid data; ignoring: '${rest}'`);
  const fields = spelling.replace(/[v_]/g, '').split('.');
  const isDotted = forcesDotted || spelling[0] === 'v' || fields.length > 2;
  const thousandths = (fields[1] ?? '').match(/.{1,3}/g)?.map((digits) => digits.padEnd(3, '0')) ?? (fields.length > 1 ? ['0'] : []);
  const parts = (isDotted ? fields : [fields[0], ...thousandths]).map(Number);
  const isAlpha = spelling.includes('_');
  const overflow = parts.findIndex((part) => part > MAX_PART);
  if (overflow >= 0) {
    warnIf('overflow', 'Integer overflow in version');
    parts.splice(overflow, Infinity, MAX_PART);
  }
  while (isDotted && parts.length < 3) parts.push(0);
  const needsLetter = isDotted && fields.length === 2 && spelling[0] !== 'v';
  return { parts, original: overflow >= 0 ? 'v.Inf' : needsLetter ? `v${spelling}` : spelling, isDotted, isAlpha };
}

export function compareVersions(left: Version, right: Version): number {
  for (let index = 0; index < Math.max(left.parts.length, right.parts.length); index++) {
    const order = Math.sign((left.parts[index] ?? 0) - (right.parts[index] ?? 0));
    if (order !== 0) return order;
  }
  return 0;
}

export function dottedForm({ parts }: Version): string {
  return `v${[...parts, 0, 0].slice(0, Math.max(parts.length, 3)).join('.')}`;
}

export function decimalForm({ parts: [whole = 0, ...rest] }: Version): string {
  return `${whole}.${rest.map((part) => `${part}`.padStart(3, '0')).join('') || '000'}`;
}

export function writtenForm(version: Version): string {
  return version.original ?? (version.isDotted ? dottedForm(version) : decimalForm(version));
}
