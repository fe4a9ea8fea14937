// Other systems' classes inherit from this one, so its methods reach each other through the invocant.
import { toList } from '../../../core/calls';
import { callMethod, callScalarMethod } from '../../../core/methods';
import { defineFunction, defineSub, listOrCount } from '../../../core/native';
import { requireModule } from '../../../core/require';
import { fileKind } from '../../../host/files';
import { mayAccess } from '../../../host/filesystem';
import { environmentVariable } from '../../../host/process';
import { keepingErrno } from '../../../io/errno';
import { isTrue, toBytes, toStr, toText } from '../../../values/convert';
import { readAll } from '../../../values/scalar';
import { LIST, type Str, type Value } from '../../../values/types';
import { textOf, WideString } from '../../../values/wide-string';
import { setVersion } from '../../module-definition';

const WRITABLE = 2;

const ask = (self: Value, name: string, ...args: Value[]): Value => callScalarMethod(self, name, args);
const askList = (self: Value, name: string, ...args: Value[]): Value[] => toList(callMethod(self, name, args, LIST));

/** Applies `change` to the texts of `values`. The result has the UTF8 flag if any of them has. */
function edit(values: Value[], change: (...texts: string[]) => string): Str {
  const strs = values.map((value) => toStr(value, 'subroutine entry'));
  const text = change(...strs.map(textOf));
  return strs.every((str) => typeof str === 'string') ? text : new WideString(text);
}

function canonical(path: string): string {
  if (!/\/[/.]|^\.\/|\/$/.test(path)) return path;
  const tidy = path.replace(/\/(?:\.?\/)+/g, '/').replace(/\/\.$/, '/').replace(/^\.\/(?=.)/s, '').replace(/^\/(?:\.\.(?:\/|$))+/, '/');
  return tidy.length > 1 ? tidy.replace(/\/$/, '') : tidy;
}

function joinFile(self: Value, ...parts: Value[]): Value {
  const file = ask(self, 'canonpath', parts.pop());
  return parts.length === 0
    ? file
    : edit([ask(self, 'catdir', ...parts), file], (folder, name) => (folder.endsWith('/') ? folder : `${folder}/`) + name);
}

function splitPath(_self: Value, path: Value, hasNoFile: Value): Value[] {
  const end = (text: string): number => (isTrue(hasNoFile) || /\/\.\.?$/.test(text) ? text.length : text.lastIndexOf('/') + 1);
  return ['', edit([path], (text) => text.slice(0, end(text))), edit([path], (text) => text.slice(end(text)))];
}

function firstWritable(self: Value, ...candidates: Value[]): Value {
  const isUsable = (path: string): boolean => fileKind(path) === 'directory' && mayAccess(path, WRITABLE);
  const found = keepingErrno(() => candidates.find((candidate) => candidate !== undefined && isUsable(toBytes(candidate))));
  const folder = ask(self, 'canonpath', found ?? ask(self, 'curdir'));
  return isTrue(ask(self, 'file_name_is_absolute', folder)) ? folder : ask(self, 'rel2abs', folder);
}

const currentFolder = (): Value => callScalarMethod('Cwd', 'getcwd');

function toAbsolute(self: Value, path: Value, base: Value): Value {
  if (isTrue(ask(self, 'file_name_is_absolute', path))) return ask(self, 'canonpath', path);
  const start = toText(base) === '' ? currentFolder() : ask(self, 'rel2abs', base);
  return ask(self, 'canonpath', ask(self, 'catdir', start, path));
}

function toRelative(self: Value, givenPath: Value, givenBase: Value): Value {
  const [path, base] = [givenPath, toText(givenBase) === '' ? currentFolder() : givenBase].map((place) => ask(self, 'rel2abs', place));
  const [[pathVolume, pathFolders], [baseVolume, baseFolders]] = [path, base].map((place) => askList(self, 'splitpath', place, 1));
  if (toText(pathVolume) !== toText(baseVolume)) return path;
  const partsOf = (folders: Value): Value[] => askList(self, 'splitdir', folders).filter((part) => toText(part) !== '');
  const [target, start] = [partsOf(pathFolders), partsOf(baseFolders)];
  const up = ask(self, 'updir');
  const shared: Value[] = [];
  while (target.length > 0 && start.length > 0 && isTrue(ask(self, '_same', target[0], start[0])))
    shared.push((start.shift(), target.shift()));
  // The way back: each step down is undone by a step up, and a step up by going down again.
  const back: Value[] = [];
  for (const part of start) {
    if (toText(part) !== toText(up)) back.unshift(up);
    else if (back[0] === up) back.shift();
    else if (shared.length > 0) back.unshift(shared.pop());
  }
  if (back.length + target.length === 0) return ask(self, 'curdir');
  return ask(self, 'canonpath', ask(self, 'catpath', '', ask(self, 'catdir', ...back, ...target), ''));
}

const METHODS: Record<string, (self: Value, ...values: Value[]) => Value | Value[]> = {
  canonpath: (_self, path) => (path === undefined ? undefined : edit([path], canonical)),
  catdir: (self, ...parts) =>
    ask(
      self,
      'canonpath',
      edit(parts, (...texts) => [...texts, ''].join('/')),
    ),
  catfile: joinFile,
  join: (self, ...parts) => ask(self, 'catfile', ...parts),
  catpath: (_self, _volume, folder = '', file = '') =>
    edit([folder, file], (head, tail) => (head && tail && !head.endsWith('/') && tail[0] !== '/' ? `${head}/` : head) + tail),
  curdir: () => '.',
  updir: () => '..',
  rootdir: () => '/',
  devnull: () => '/dev/null',
  case_tolerant: () => 0,
  file_name_is_absolute: (_self, path) => toText(path).startsWith('/'),
  splitpath: splitPath,
  tmpdir: (self) => firstWritable(self, environmentVariable('TMPDIR'), '/tmp'),
  rel2abs: toAbsolute,
  abs2rel: toRelative,
  // What the subclasses expect of their parent. Nothing is cached here.
  _tmpdir: firstWritable,
  _cached_tmpdir: () => undefined,
  _cache_tmpdir: (_self, folder) => folder,
  _cwd: currentFolder,
  _same: (_self, left, right) => toText(left) === toText(right),
};

const LIST_METHODS: Record<string, (values: Value[]) => Value[]> = {
  no_upwards: (names) => names.filter((name) => !/^\.\.?$/.test(toText(name))),
  path: () => environmentVariable('PATH')?.split(':').map((folder) => folder || '.') ?? [],
  splitdir([path]) {
    const str = toStr(path, 'split');
    return textOf(str) === '' ? [] : textOf(str).split('/').map((part) => edit([str], () => part));
  },
};

export function install(): void {
  setVersion('File::Spec::Unix', '3.94');
  requireModule('Cwd');
  for (const [name, implementation] of Object.entries(METHODS)) defineFunction(`File::Spec::Unix::${name}`, implementation);
  for (const [name, list] of Object.entries(LIST_METHODS))
    defineSub(`File::Spec::Unix::${name}`, (args, context) => listOrCount(list(readAll(args, 1)), context));
}
