import { defineFunction } from '../core/native';
import { toInteger } from '../values/convert';
import type { Value } from '../values/types';
import { defineConstants } from './constant-table';
import { DEFAULT_FILE_CONSTANTS, FILE_CONSTANTS, FOREIGN_FILE_CONSTANTS } from './file-constants';
import { setExports, setVersion, words } from './module-definition';

const TYPE_TESTS = {
  S_ISREG: 'S_IFREG',
  S_ISDIR: 'S_IFDIR',
  S_ISLNK: 'S_IFLNK',
  S_ISSOCK: 'S_IFSOCK',
  S_ISBLK: 'S_IFBLK',
  S_ISCHR: 'S_IFCHR',
  S_ISFIFO: 'S_IFIFO',
};

const bitsOf = (mode: Value): number => toInteger(mode, 'subroutine entry');

export function install(): void {
  setVersion('Fcntl', '1.20');
  const typeBits = FILE_CONSTANTS._S_IFMT;
  const constants = defineConstants('Fcntl', FILE_CONSTANTS, `${FOREIGN_FILE_CONSTANTS} S_ISWHT S_ISENFMT`);
  for (const [name, type] of Object.entries(TYPE_TESTS))
    defineFunction(`Fcntl::${name}`, (mode) => (bitsOf(mode) & typeBits) === FILE_CONSTANTS[type]);
  defineFunction('Fcntl::S_IFMT', (...mode) => (mode.length === 0 ? typeBits : bitsOf(mode[0]) & typeBits));
  defineFunction('Fcntl::S_IMODE', (mode) => bitsOf(mode) & 0o7777);
  const always = words(DEFAULT_FILE_CONSTANTS);
  const names = [...constants, ...Object.keys(TYPE_TESTS), 'S_IFMT', 'S_IMODE'];
  const matching = (pattern: RegExp): string[] => names.filter((name) => pattern.test(name));
  const tags = { flock: matching(/^LOCK_..$(?<!RW)/), mode: matching(/^_?S_/), seek: matching(/^SEEK_/), Fcompat: matching(/^F[A-Z]+$/) };
  setExports('Fcntl', { always, onRequest: names.filter((name) => !always.includes(name)), tags });
}
