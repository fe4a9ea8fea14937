// V8's compiled form of a bundle's scripts, which loads four times as fast as their text. Any other Node than the one that built it does without.
import { spawnSync } from 'node:child_process';
import v8 from 'node:v8';
import { CommandFailure } from '../cli/failure';

export interface ScriptSource {
  readonly code: string;
  readonly file: string;
  readonly line: number;
}

export interface PrecompileRequest {
  readonly withCore: boolean;
  readonly groups: readonly (readonly ScriptSource[])[];
}

export interface PrecompileResult {
  /** With the functions that nearly every program calls, and with all. */
  readonly core?: { readonly commonCore: Buffer; readonly wholeCore: Buffer };
  readonly groups: readonly (readonly Buffer[])[];
}

export function precompile(request: PrecompileRequest): PrecompileResult {
  if (!request.withCore && request.groups.length === 0) return { groups: [] };
  const options = { input: v8.serialize(request), maxBuffer: Infinity, env: { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined } };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--hash-seed=1', `${__dirname}/cli.js`, '--precompile'], options);
  if (status !== 0) throw new CommandFailure(`node could not compile the bundle's code\n${stderr ?? ''}`.trimEnd(), 1);
  return v8.deserialize(stdout) as PrecompileResult;
}

/** In the form that `cacheAt` reads. */
export function joinCaches(caches: readonly Buffer[]): Buffer {
  const ends = Buffer.alloc(4 * caches.length);
  let end = ends.length;
  for (const [index, cache] of caches.entries()) ends.writeUInt32LE((end += cache.length), 4 * index);
  return Buffer.concat([ends, ...caches]);
}
