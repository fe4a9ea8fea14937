// The library folders of an installed perl, which is where plain-Perl modules such as Test::More come from.
import type * as ChildProcess from 'node:child_process';
import fs from 'node:fs';
import type { CacheFolder } from './cache-folder';

/** A script named `perl` may well be a wrapper around perl2js itself. */
function isCompiledProgram(path: string): boolean {
  const start = Buffer.alloc(2);
  const descriptor = fs.openSync(path, 'r');
  const length = fs.readSync(descriptor, start);
  fs.closeSync(descriptor);
  return length === 2 && start.toString() !== '#!';
}

function askPerl(perl: string): string {
  const { spawnSync } = require('node:child_process') as typeof ChildProcess;
  return spawnSync(perl, ['-e', 'print join "\\n", @INC'], { env: {}, encoding: 'latin1', stdio: ['ignore', 'pipe', 'ignore'], timeout: 10_000 }).stdout ?? '';
}

/** Empty if there is no perl. PERL2JS_LIB overrides the search. */
export function installedLibraryFolders(cache: CacheFolder | undefined): string[] {
  const { PERL2JS_LIB, PATH = '' } = process.env;
  if (PERL2JS_LIB !== undefined) return PERL2JS_LIB.split(':').filter(Boolean);
  for (const folder of [...PATH.split(':').filter((entry) => entry.startsWith('/')), '/usr/bin']) {
    const perl = `${folder}/perl`;
    const found = fs.existsSync(perl) ? fs.statSync(perl) : undefined;
    if (!found?.isFile()) continue;
    const key = `@INC ${perl} ${found.mtimeMs} ${found.size}`;
    let folders = cache?.read(key)?.toString('latin1');
    if (folders === undefined) {
      folders = isCompiledProgram(perl) ? askPerl(perl) : '';
      if (folders !== '') cache?.write(key, Buffer.from(folders, 'latin1'));
    }
    if (folders !== '') return folders.split('\n').filter((entry) => entry.startsWith('/'));
  }
  return [];
}
