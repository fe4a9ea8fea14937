// The built runtime in dist/, and starting an interpreter from it.
import fs from 'node:fs';
import vm from 'node:vm';
import { RUNTIME_MAP, RUNTIME_SCRIPT } from '../../runtime/bundle/archive';
import { setCodeCacheFlags } from '../../runtime/host/engine';
import type { Core, CoreFunction, Machine } from '../../runtime/host/guest/shell';
import { CacheFolder } from './cache-folder';
import { compileWhole, engineOf } from './compiled-scripts';

export interface Manifest {
  /** Differs whenever any built file of perl2js does. */
  readonly buildId: string;
  /** The names of the chunks of JavaScript, and of the library's files of Perl. */
  readonly code: readonly string[];
  readonly perl: readonly string[];
}

/** What the chunks of the command line are told about the installation, as the chunk `installation`. */
export interface Installation {
  readonly buildId: string;
  readonly command: string;
}

export const manifest = JSON.parse(fs.readFileSync(`${__dirname}/manifest.json`, 'utf8')) as Manifest;
export const readBuilt = (name: string): string => fs.readFileSync(`${__dirname}/${name}`, 'latin1');

export function addonPath(): string {
  const usesMusl = process.platform === 'linux' && fs.existsSync('/etc/alpine-release');
  const platform = `${usesMusl ? 'musl' : process.platform}_${process.arch === 'arm' ? 'armhf' : process.arch}`;
  const inPackage = `build/koffi/${platform}/koffi.node`;
  // Node's own search is left for unusual layouts, since it takes as long as loading the addon.
  const usual = [`${__dirname}/../node_modules`, `${__dirname}/../..`].map((folder) => `${folder}/koffi/${inPackage}`).find((path) => fs.existsSync(path));
  return usual ?? require.resolve('koffi').replace(/[^/]*$/, inPackage);
}

let engine: string | undefined;

/** With `cache`, the engine's flags must be those of the code caches. An entry has the text too, which spares reading a second file. */
export function evaluateBuilt(name: string, cache?: CacheFolder): unknown {
  const origin = { filename: `${__dirname}/${name}` };
  const key = `${(engine ??= engineOf(process))} ${name}`;
  const parts = cache?.readParts(key, true);
  const text = parts?.at(0)?.toString('latin1') ?? `"use strict";(${readBuilt(name)})`;
  if (cache === undefined) return new vm.Script(text, origin).runInThisContext();
  let script = parts && new vm.Script(text, { ...origin, cachedData: parts.at(1) });
  if (script?.cachedDataRejected !== false) cache.writeParts(key, [Buffer.from(text, 'latin1'), (script = compileWhole(text, origin)).createCachedData()]);
  return script.runInThisContext();
}

/** Makes an interpreter. `evaluate` gives the value of a built file. */
export function newCore(machine: Omit<Machine, 'isBrowser'>, evaluate: (name: string) => unknown): Core {
  const core = (evaluate('core.js') as CoreFunction)(machine.require, machine.process, machine.Buffer);
  const names = new Set([...manifest.code, ...manifest.perl]);
  const installation: Installation = { buildId: manifest.buildId, command: __dirname.replace(/[^/]*$/, 'bin/perl2js.js') };
  core.chunks.source = {
    has: (name) => names.has(name),
    evaluate: (name) => (name === 'installation' ? installation : core.link(evaluate(`chunks/${name}.js`))),
    read: (name) => readBuilt(`chunks/${name}`),
    path: (name) => (name === 'koffi.node' ? addonPath() : undefined),
  };
  return core;
}

/** The core as a bundle evaluates it, with a map that tells a debugger to step over it. */
export function bundledCore(): { script: string; origin: vm.ScriptOptions } {
  return { script: `"use strict";(${readBuilt('core.js')})\n//# source${'MappingURL'}=data:application/json;base64,${btoa(RUNTIME_MAP)}`, origin: { filename: RUNTIME_SCRIPT } };
}

/** An interpreter, and the script of its core, which is that of a bundle. */
export function coreWithScript(): [Core, vm.Script] {
  const { script, origin } = bundledCore();
  const compiled = new vm.Script(script, origin);
  return [newCore({ require, process, Buffer }, (name) => (name === 'core.js' ? compiled.runInThisContext() : evaluateBuilt(name))), compiled];
}

/** Makes the process's interpreter, and gives the exports of one of its chunks. */
export function startRuntime<Exports>(chunk: string): Exports {
  // An option of node's may be a flag that the caches were not made with.
  const cache = process.execArgv.length > 0 || process.env.NODE_OPTIONS ? undefined : CacheFolder.open(manifest.buildId);
  let withFlags = (evaluate: () => unknown): unknown => evaluate();
  setCodeCacheFlags();
  const core = newCore({ require, process, Buffer }, (name) => withFlags(() => evaluateBuilt(name, cache)));
  withFlags = core.loadChunk<typeof import('../../runtime/host/engine')>('host/engine').withCodeCacheFlags;
  return core.loadChunk<Exports>(chunk);
}
