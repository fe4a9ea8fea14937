import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { isTrue, toStr, toText } from '../../values/convert';
import type { Str, Value } from '../../values/types';
import { textOf, withFlagOf } from '../../values/wide-string';
import { setExports, setVariable, setVersion, variable, words } from '../module-definition';

const SYSTEM_TYPE = 'File::Basename::Fileparse_fstype';
const IGNORES_CASE = 'File::Basename::Fileparse_igncase';

interface PathSyntax {
  readonly ignoresCase: boolean;
  split(path: string): [folder: string, name: string];
  /** Removes the separators at the end. */
  trim(path: string): string;
}

const splitAfter = (path: string, index: number): [string, string] => [path.slice(0, index + 1), path.slice(index + 1)];
const orElse = ([folder, name]: [string, string], current: string): [string, string] => [folder || current, name];

const UNIX: PathSyntax = {
  ignoresCase: false,
  split: (path) => orElse(splitAfter(path, path.lastIndexOf('/')), './'),
  trim: (path) => path.replace(/(.)\/+$/s, '$1').replace(/^\/\/$/, '/'),
};

const DOS: PathSyntax = {
  ignoresCase: true,
  split(path) {
    const [folder, name] = splitAfter(path, path.search(/[:\\/][^:\\/]*$/));
    return [/[\\/]$/.test(folder) ? folder : `${folder}.\\`, name];
  },
  trim: (path) => path.replace(/([^:])[\\/]+$/s, '$1').replace(/^\/\/$/, '/'),
};

const SYNTAXES = new Map<string, PathSyntax>([
  ['Unix', UNIX],
  ...words('MSDOS DOS MSWin32 Epoc OS2').map((name): [string, PathSyntax] => [name, DOS]),
  ['RISCOS', { ...UNIX, ignoresCase: true }],
  ['AmigaOS', {
    ...UNIX,
    ignoresCase: true,
    split: (path) => orElse(splitAfter(path, path.search(/[:/][^:/]*$/)), './'),
  }],
  ['MacOS', {
    ignoresCase: true,
    split: (path) => orElse(splitAfter(path, path.lastIndexOf(':')), ':'),
    trim: (path) => path.replace(/(:[^:]+):$/s, '$1'),
  }],
  ['VMS', { ...UNIX, ignoresCase: true, split: (path) => splitAfter(path, path.search(/[:>\]][^:>\]]*$/)) }],
]);

/** VMS also understands the paths of Unix. */
function syntax(path?: Value): PathSyntax {
  const system = toText(variable(SYSTEM_TYPE));
  return system === 'VMS' && toText(path).includes('/') ? UNIX : (SYNTAXES.get(system) ?? UNIX);
}

function withoutSuffix(name: string, suffix: string): string {
  const ending = name.slice(-suffix.length);
  const isSame = isTrue(variable(IGNORES_CASE)) ? ending.toLowerCase() === suffix.toLowerCase() : ending === suffix;
  return suffix !== '' && isSame ? name.slice(0, -suffix.length) : name;
}

const pathOf = (value: Value): Str => toStr(value ?? die('fileparse(): need a valid pathname'));

function basename(value: Value, ...suffixes: Value[]): Str {
  const [path, { split, trim }] = [pathOf(value), syntax(value)];
  const [folder, whole] = split(trim(textOf(path)));
  const name = suffixes.reduce((rest: string, suffix) => withoutSuffix(rest, toText(suffix)), whole);
  return withFlagOf(path, name || whole || folder);
}

function dirname(value: Value): Str {
  const [path, { split, trim }] = [pathOf(value), syntax(value)];
  const [folder] = split(trim(textOf(path)));
  return withFlagOf(path, variable(SYSTEM_TYPE) === 'MacOS' ? folder : trim(folder));
}

function setSystemType(...type: Value[]): Value {
  const old = variable(SYSTEM_TYPE);
  if (type.length === 0) return old;
  const wanted = toText(type[0]).toLowerCase();
  setVariable(SYSTEM_TYPE, [...SYNTAXES.keys()].find((name) => wanted.startsWith(name.toLowerCase())) ?? 'Unix');
  setVariable(IGNORES_CASE, Number(syntax().ignoresCase));
  return old;
}

export function install(): void {
  setVersion('File::Basename', '2.86');
  setSystemType('Unix');
  defineFunction('File::Basename::basename', basename);
  defineFunction('File::Basename::dirname', dirname);
  defineFunction('File::Basename::fileparse_set_fstype', setSystemType);
  defineFunction('File::Basename::_split_path', (path) =>
    syntax(path).split(toText(path)).map((part) => withFlagOf(toStr(path), part)));
  setExports('File::Basename', { always: words('fileparse fileparse_set_fstype basename dirname') });
}
