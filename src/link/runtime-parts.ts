// The core and the chunks of one bundle, ready for its archive. Packing and compiling them is slow enough to be worth caching.
import fs from 'node:fs';
import { RUNTIME_SCRIPT } from '../../runtime/bundle/archive';
import { CacheFolder } from '../cli/cache-folder';
import { engineOf } from '../cli/compiled-scripts';
import { addonPath, bundledCore, manifest, readBuilt } from '../cli/installation';
import { joinCaches, precompile } from './code-cache';
import type { Collection } from './collection';
import type { Embedding } from './embedding';
import { expectedChunks, isLargeChunk, neededChunks } from './needed-chunks';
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

const hasCodeCache = (name: string, text: string): boolean => text.length > SMALL_CHUNK && manifest.code.includes(name) && !isLargeChunk(name);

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

/**
 * The code caches of the core and the chunks. All are made together whenever one is missing, because the bytes of each
 * depend on what V8 has compiled before it.
 */
function codeCaches(wanted: readonly string[], texts: ReadonlyMap<string, string>, cache: EntryCache): Map<string, Entry | undefined> {
  const found = new Map(wanted.map((name) => [name, cache.find(`code cache ${name}`)]));
  if (![...found.values()].includes(undefined)) return found;
  const chunks = [...texts].filter(([name, text]) => hasCodeCache(name, text));
  const { core, groups } = precompile({ withCore: true, groups: chunks.map(([, code]) => [{ code, file: RUNTIME_SCRIPT, line: 1 }]) });
  const made = new Map<string, Entry>(chunks.map(([name], index) => [name, pack(joinCaches(groups[index]))]));
  for (const [name, bytes] of Object.entries(core ?? {})) made.set(name, { text: bytes.toString('base64') });
  for (const [name, entry] of made) cache.add(`code cache ${name}`, entry);
  return new Map(wanted.map((name) => [name, made.get(name)]));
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
  const compiled = kept.filter(([name, text]) => expected.has(name) && hasCodeCache(name, text) && !isPlain(name, text)).map(([name]) => name);
  const coreCache = isSmall ? 'commonCore' : 'wholeCore';
  const caches = embedding === undefined ? codeCaches([coreCache, ...compiled], texts, cache) : undefined;
  const packed = (name: string, text: string): Entry => cache.find(`packed ${name} ${text.length}`) ?? cache.add(`packed ${name} ${text.length}`, pack(text));
  return {
    core: { text: { text: embedding === undefined ? bundledCore().script : core }, cache: caches?.get(coreCache) },
    chunks: new Map(kept.map(([name, text]) => [name, { text: isPlain(name, text) ? { text } : packed(name, text), cache: caches?.get(name) }])),
  };
}
