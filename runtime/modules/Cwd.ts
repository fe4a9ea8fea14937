import { defineFunction } from '../core/native';
import { globNamed } from '../core/symbols';
import { linkTarget, realPath, workingDirectory } from '../host/filesystem';
import { ERRNO, getErrno } from '../io/errno';
import { changeDirectory } from '../io/paths';
import { toBytes } from '../values/convert';
import type { Value } from '../values/types';
import { setExports, setVersion, words } from './module-definition';

/** Like realpath(3), but the last part need not exist. */
function absolutePath(path: string): string | undefined {
  const resolved = realPath(path || '.');
  if (resolved !== undefined || getErrno() !== ERRNO.ENOENT) return resolved;
  const [, folder, name] = /^(.*\/)?([^/]+)\/*$/s.exec(path) ?? [];
  const parent = realPath(folder ?? '.');
  if (parent === undefined) return undefined;
  const joined = `${parent.replace(/\/$/, '')}/${name}`;
  const target = linkTarget(joined);
  return target === undefined ? joined : absolutePath(target.startsWith('/') ? target : `${parent}/${target}`);
}

const existingPath = (path: Value): Value => realPath(toBytes(path) || '.');

function changeAndRecord(...place: Value[]): Value {
  if (changeDirectory(...place) === 0) return 0;
  globNamed('main::ENV').hash.set('PWD', workingDirectory());
  return 1;
}

export function install(): void {
  setVersion('Cwd', '3.94');
  const always = words('cwd getcwd fastcwd fastgetcwd');
  const [resolvers, fastResolvers] = [words('abs_path realpath'), words('fast_abs_path fast_realpath')];
  // The private names are those of perl's fallbacks, which can be put in place of the public ones.
  for (const name of [...always, '_perl_getcwd']) defineFunction(`Cwd::${name}`, () => workingDirectory());
  for (const name of [...resolvers, '_perl_abs_path']) {
    defineFunction(`Cwd::${name}`, (path) => absolutePath(toBytes(path)));
  }
  for (const name of fastResolvers) defineFunction(`Cwd::${name}`, existingPath);
  defineFunction('Cwd::chdir', changeAndRecord);
  setExports('Cwd', { always, onRequest: ['chdir', ...resolvers, ...fastResolvers] });
}
