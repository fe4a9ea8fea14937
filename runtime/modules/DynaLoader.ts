// Compiled extensions cannot be loaded. The error is the one that makes a library fall back on its pure-Perl twin.
import { die } from '../core/errors';
import { frames } from '../core/frames';
import { parentsOf } from '../core/inheritance';
import { interpreter } from '../core/interpreter';
import { defineFunction, defineSub } from '../core/native';
import { globNamed, stashNamed } from '../core/symbols';
import { machineName } from '../host/system-information';
import { keepingErrno } from '../io/errno';
import { testFile } from '../io/file-tests';
import { isTrue, toText } from '../values/convert';
import { retain } from '../values/lifetime';
import { readAll } from '../values/scalar';
import { LIST, type Value } from '../values/types';
import { loadModules, setVariable, setVersion, textsOf, words } from './module-definition';

/** Whether all that a module's C part would do is replace Perl code that is already loaded. */
function onlySpeedsUp(module: string): boolean {
  const isLoaded = (name: string): boolean => globNamed('main::INC').hash.has(`${name.replaceAll('::', '/')}.pm`);
  const original = module.replace(/::XS$/, '');
  if (original !== module) return isLoaded(original) && parentsOf(stashNamed(module)).includes(original);
  // Within an eval the module is asking, and must be told no.
  const frame = frames[interpreter.depth - 1];
  return isLoaded(`${module}::PP`) && frame?.code === undefined && frame?.evalDetails?.kind === 'require';
}

export function loadSharedObject(module: string): Value {
  if (onlySpeedsUp(module)) return 1;
  const folders = textsOf(globNamed('main::INC').array.values()).join(' ');
  return die(`Can't locate loadable object for module ${module} in @INC (@INC entries checked: ${folders})`);
}

const passes = (test: string, path: string): boolean => keepingErrno(() => isTrue(testFile(test, path)));

/** The files that may hold a library, which is given as `-lname`, as a name or as a file's name. */
function candidatesFor(name: string): string[] {
  if (name.startsWith('-l')) return [`lib${name.slice(2)}.so`, `lib${name.slice(2)}.a`];
  return [...(name.endsWith('.so') ? [] : [`${name}.so`]), ...(name.includes('/') ? [] : [`lib${name}.so`]), name];
}

function findFiles(requests: string[]): string[] {
  const [folders, found]: string[][] = [[], []];
  for (const request of requests) {
    if (request.includes('/') && passes('f', request)) found.push(request);
    else if (request.startsWith('-L')) folders.push(request.slice(2));
    else if (request.includes('/') && passes('d', request)) folders.push(request);
    else {
      const searched = [...folders, ...textsOf(globNamed('DynaLoader::dl_library_path').array.values())];
      const paths = searched.flatMap((folder) => candidatesFor(request).map((name) => `${folder}/${name}`));
      found.push(...paths.filter((path) => passes('f', path)).slice(0, 1));
    }
  }
  return found;
}

export function install(): void {
  loadModules('Config');
  setVersion('DynaLoader', '1.57');
  for (const [name, value] of Object.entries({ dl_debug: 0, dl_dlext: 'so', dl_so: 'so', dlsrc: 'dl_none.xs' })) {
    setVariable(`DynaLoader::${name}`, value);
  }
  const fromEnvironment = toText(globNamed('main::ENV').hash.get('LD_LIBRARY_PATH')).split(':').filter(Boolean);
  const usual = ['/usr/local/lib', `/usr/lib/${machineName()}-linux-gnu`, '/usr/lib64', '/usr/lib', '/lib'];
  retain(globNamed('DynaLoader::dl_library_path')).array.assign([...usual, ...fromEnvironment]);
  for (const name of ['bootstrap', 'bootstrap_inherit']) {
    defineFunction(`DynaLoader::${name}`, (module) =>
      isTrue(module) ? loadSharedObject(toText(module)) : die('Usage: DynaLoader::bootstrap(module)'),
    );
  }
  defineFunction('DynaLoader::dl_load_flags', () => 0);
  defineSub('DynaLoader::dl_findfile', (args, context) => {
    const found = findFiles(textsOf(readAll(args)));
    return context === LIST ? found : found[0];
  });
  defineFunction('DynaLoader::dl_expandspec', (path) => (passes('f', toText(path)) ? path : undefined));
  // Each fails in its documented way, and `dl_error` says why.
  let error: string | undefined;
  for (const name of words('dl_load_file dl_unload_file dl_find_symbol dl_find_symbol_anywhere dl_install_xsub')) {
    defineFunction(`DynaLoader::${name}`, () => void (error = `perl2js does not support DynaLoader::${name}`));
  }
  defineFunction('DynaLoader::dl_error', () => error);
  defineFunction('DynaLoader::dl_undef_symbols', () => []);
}
