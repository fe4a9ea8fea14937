// The child process that makes the code caches of a bundle. V8 takes a cache only with the flags that it was made with.
import fs from 'node:fs';
import v8 from 'node:v8';
import type vm from 'node:vm';
import { DEFAULT_HINTS } from '../../runtime/core/hints';
import { runProgram, startInterpreter } from '../../runtime/core/program';
import { setCodeCacheFlags } from '../../runtime/host/engine';
import { originOf, scriptOf } from '../../runtime/host/scripts';
import { codeCacheOf } from '../cli/compiled-scripts';
import type { PrecompileRequest, PrecompileResult, ScriptSource } from './code-cache';

/** What nearly every program does. */
const WARM_UP = 'use strict; my @list = (1, 2); my $text = "@list"; print STDERR $text';

/** `running` is the script of this process's own core. */
function commonCacheOf(running: vm.Script): Buffer {
  startInterpreter({ name: '-', args: [], includePath: [], executable: 'perl2js' });
  runProgram({ kind: 'program', file: '-', source: WARM_UP, packageName: 'main', hints: DEFAULT_HINTS });
  return running.createCachedData();
}

export function precompile({ script, origin }: { script: string; origin: vm.ScriptOptions }, running: vm.Script): void {
  const { withCore, groups } = v8.deserialize(fs.readFileSync(0)) as PrecompileRequest;
  // The seed was fixed so that the caches are the same each time. A bundle evaluates its core with no flag set.
  v8.setFlagsFromString('--hash-seed=0');
  const core = withCore ? { commonCore: commonCacheOf(running), wholeCore: codeCacheOf(script, origin) } : undefined;
  setCodeCacheFlags();
  const cacheOf = ({ code, file, line }: ScriptSource): Buffer => (code === '' ? Buffer.alloc(0) : codeCacheOf(scriptOf(code), originOf(file, line)));
  const result: PrecompileResult = { core, groups: groups.map((scripts) => scripts.map(cacheOf)) };
  process.stdout.write(v8.serialize(result));
}
