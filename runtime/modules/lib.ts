import { globNamed } from '../core/symbols';
import { warn } from '../core/errors';
import { platformName } from '../host/process';
import { machineName } from '../host/system-information';
import { testFile } from '../io/file-tests';
import { keepingErrno } from '../io/errno';
import { isTrue, toText } from '../values/convert';
import type { PerlArray } from '../values/array';
import { isReference } from '../values/references';
import type { Value } from '../values/types';
import { defineAction, loadModules, setVersion, textsOf } from './module-definition';

const searchPath = (): PerlArray => globNamed('main::INC').array;
const passes = (test: string, path: Value): boolean => keepingErrno(() => isTrue(testFile(test, path)));

/** A folder with those of its subfolders that hold modules for this version of Perl, most specific first. */
function withSubfolders(folder: Value): Value[] {
  if (isReference(folder)) return [folder];
  const [architecture, base] = [`${machineName()}-${platformName}`, toText(folder)];
  const subfolders = [`${base}/5.42.0/${architecture}`, `${base}/5.42.0`].filter((path) => passes('d', path));
  return [...subfolders, ...(passes('d', `${base}/${architecture}/auto`) ? [`${base}/${architecture}`] : []), folder];
}

function addFolders(folders: Value[]): void {
  for (const folder of folders.filter((entry) => !isReference(entry))) {
    if (toText(folder) === '') warn('Empty compile time value given to use lib');
    const isFile = passes('e', folder) && !passes('d', folder);
    if (isFile && !toText(folder).endsWith('.par')) warn('Parameter to use lib must be directory, not file');
  }
  const seen = new Set<string>();
  searchPath().assign(
    [...folders.flatMap(withSubfolders), ...searchPath().values()].filter((entry) => seen.size < seen.add(toText(entry)).size),
  );
}

function removeFolders(folders: Value[]): void {
  const unwanted = new Set(textsOf(folders.flatMap(withSubfolders)));
  searchPath().assign(searchPath().values().filter((entry) => !unwanted.has(toText(entry))));
}

export function install(): void {
  loadModules('Config');
  setVersion('lib', '0.65');
  globNamed('lib::ORIG_INC').array.assign(searchPath().values());
  defineAction('lib::import', addFolders);
  defineAction('lib::unimport', removeFolders);
}
