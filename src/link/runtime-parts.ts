// The core and the chunks of one bundle, ready for its archive. Packing and compiling them is slow enough to be worth caching.
import fs from 'node:fs';
import { RUNTIME_SCRIPT } from '../../runtime/bundle/archive';
import { CacheFolder } from '../cli/cache-folder';
import { addonPath, bundledCore, manifest, readBuilt } from '../cli/installation';
import { engineOf, joinCaches, precompile } from './code-cache';
import type { Collection } from './collection';
import type { Embedding } from './embedding';
import { expectedChunks, neededChunks } from './needed-chunks';
import { type Entry, pack } from './packing';

export interface RuntimePart {
  readonly text: Entry;
  readonly cache?: Entry;
}

export interface RuntimeParts {
  /** In a module it is a function expression. In a program it is a script, and its cache is Base64 that is not deflated. */
  readonly core: RuntimePart;
  readonly chunks: ReadonlyMap<string, RuntimePart>;
}

/** Chunks up to this size compile faster than their caches unpack. */
const SMALL_CHUNK = 5000;
/** A program that needs only chunks up to this size is quicker without zlib. */
const MAX_PLAIN_CHUNK = 20_000;

function chunkTexts(): Map<string, string> {
  return new Map([
    ...manifest.code.filter((name) => !name.startsWith('cli/')).map((name): [string, string] => [name, readBuilt(`chunks/${name}.js`)]),
    ...manifest.perl.map((name): [string, string] => [name, readBuilt(`chunks/${name}`)]),
    ['koffi.node', fs.readFileSync(addonPath(), 'latin1')],
  ]);
}

class EntryCache {
  private readonly folder = CacheFolder.open(manifest.buildId);

  find(key: string): Entry | undefined {
    const stored = this.folder?.read(`${engineOf(process)} ${key}`);
    return stored && (JSON.parse(stored.toString('latin1')) as Entry);
  }

  add(key: string, entry: Entry): Entry {
    this.folder?.write(`${engineOf(process)} ${key}`, Buffer.from(JSON.stringify(entry)));
    return entry;
  }
}

/** The code caches of the core and of some chunks, the core's under the empty name. */
function codeCaches(isWhole: boolean, chunks: readonly (readonly [name: string, code: string])[], cache: EntryCache): Map<string, Entry | undefined> {
  const keyOf = (name: string): string => `code cache ${name || isWhole}`;
  const found = new Map(['', ...chunks.map(([name]) => name)].map((name) => [name, cache.find(keyOf(name))]));
  const missing = chunks.filter(([name]) => found.get(name) === undefined);
  const { core, groups } = precompile({ core: found.get('') ? undefined : { ...bundledCore(), isWhole }, groups: missing.map(([, code]) => [{ code, file: RUNTIME_SCRIPT, line: 1 }]) });
  if (core !== undefined) found.set('', cache.add(keyOf(''), { text: core.toString('base64') }));
  for (const [index, [name]] of missing.entries()) found.set(name, cache.add(keyOf(name), pack(joinCaches(groups[index]))));
  return found;
}

export function runtimeFor(collection: Collection, embedding: Embedding | undefined): RuntimeParts {
  const cache = new EntryCache();
  const [core, texts] = [readBuilt('core.js'), chunkTexts()];
  // A library's host may evaluate any code in it.
  const needed = embedding?.packageName === undefined ? neededChunks(collection, core + (embedding?.shell ?? ''), texts) : new Set(texts.keys());
  if (embedding?.isForBrowser) needed.delete('koffi.node');
  const expected = expectedChunks(collection, texts);
  const isSmall = collection.files.length === 0;
  const isPlain = (name: string, text: string): boolean => isSmall && expected.has(name) && text.length <= MAX_PLAIN_CHUNK;
  const kept = [...texts].filter(([name]) => needed.has(name));
  const compiled = kept.filter(([name, text]) => expected.has(name) && text.length > SMALL_CHUNK && !isPlain(name, text));
  const caches = embedding === undefined ? codeCaches(!isSmall, compiled, cache) : undefined;
  const packed = (name: string, text: string): Entry => cache.find(`packed ${name} ${text.length}`) ?? cache.add(`packed ${name} ${text.length}`, pack(text));
  return {
    core: { text: { text: embedding === undefined ? bundledCore().script : core }, cache: caches?.get('') },
    chunks: new Map(kept.map(([name, text]) => [name, { text: isPlain(name, text) ? { text } : packed(name, text), cache: caches?.get(name) }])),
  };
}
