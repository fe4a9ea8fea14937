import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { toStr, toText } from '../../values/convert';
import type { Str, Value } from '../../values/types';
import { textOf, withFlagOf } from '../../values/wide-string';
import { setExports, setVersion, words } from '../module-definition';

let systemType = 'linux';

const isDosLike = (): boolean => /^(?:MSDOS|DOS|MSWin32|Epoc|OS2)$/i.test(systemType);
const withoutTrailingSeparators = (path: string): string =>
  path.replace(isDosLike() ? /([^:])[\\/]+$/s : /(.)\/+$/s, '$1').replace(/^\/\/$/, '/');

function splitPath(path: string): [folder: string, name: string] {
  const end = 1 + (isDosLike() ? path.search(/[:\\/][^:\\/]*$/) : path.lastIndexOf('/'));
  const folder = path.slice(0, end);
  return [isDosLike() && !/[\\/]$/.test(folder) ? `${folder}.\\` : folder || './', path.slice(end)];
}

function basename(value: Value, ...suffixes: Value[]): Str {
  const path = toStr(value, 'basename');
  const [folder, whole] = splitPath(withoutTrailingSeparators(textOf(path)));
  const name = suffixes
    .map((suffix) => toText(suffix))
    .reduce((rest, suffix) => (suffix !== '' && rest.endsWith(suffix) ? rest.slice(0, -suffix.length) : rest), whole);
  return withFlagOf(path, name || whole || folder);
}

function dirname(value: Value): Str {
  const path = toStr(value ?? die('fileparse(): need a valid pathname'));
  return withFlagOf(path, withoutTrailingSeparators(splitPath(withoutTrailingSeparators(textOf(path)))[0]));
}

function setSystemType(...type: Value[]): Value {
  const old = systemType;
  if (type.length > 0) systemType = toText(type[0]);
  return old;
}

export function install(): void {
  setVersion('File::Basename', '2.86');
  defineFunction('File::Basename::basename', basename);
  defineFunction('File::Basename::dirname', dirname);
  defineFunction('File::Basename::fileparse_set_fstype', setSystemType);
  defineFunction('File::Basename::_split_path', (path) => splitPath(toText(path)).map((part) => withFlagOf(toStr(path), part)));
  setExports('File::Basename', { always: words('fileparse fileparse_set_fstype basename dirname') });
}
