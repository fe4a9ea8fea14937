// Names and numbers that refer to groups. A reference may come before its group, so each is checked at the end.
import type { Scanner } from './scanner';

const ASCII_NAME = /[A-Za-z_]\w*(?![^\0-\x7f]|\w)/y;
const UNICODE_NAME = '(?=[\\p{Alphabetic}_])[\\p{XIDS}_][\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}]*';

/** A group's name; empty only at the end of the pattern. */
export function parseGroupName(scanner: Scanner): string {
  if (scanner.atEnd) return '';
  for (const form of [() => ASCII_NAME, () => new RegExp(UNICODE_NAME, 'uy')]) {
    const syntax = form();
    syntax.lastIndex = scanner.offset;
    const name = syntax.exec(scanner.text)?.[0];
    if (name !== undefined && scanner.take(name)) return name;
  }
  scanner.next();
  return scanner.fail('Group name must start with a non-digit word character');
}

/** Parses a name and its `closer`. The list is filled in when the whole pattern has been read. */
export function parseNamedReference(scanner: Scanner, closer: string, construct: string): number[] {
  if (closer === '}') scanner.skipBlanks();
  const name = parseGroupName(scanner);
  const at = scanner.offset;
  if (closer === '}') scanner.skipBlanks();
  if (!scanner.take(closer)) scanner.fail(`Sequence ${construct}... not terminated`);
  const numbers: number[] = [];
  scanner.finalChecks.push(() => numbers.push(...(scanner.groupNames.get(name) ?? scanner.fail('Reference to nonexistent named group', at))));
  return numbers;
}

export function numberedReference(scanner: Scanner, number: number): number[] {
  const at = scanner.offset;
  scanner.finalChecks.push(() => number <= scanner.groupCount || scanner.fail('Reference to nonexistent group', at));
  return [number];
}
