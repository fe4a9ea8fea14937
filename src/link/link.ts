// Lays a bundle out: the program as code, then the archive of everything else.
import path from 'node:path';
import { type ArchiveIndex, COMMENT_GUARD, type Extent, type StoredCode, type StoredUnits } from '../../runtime/bundle/archive';
import type { BundledProgram } from '../../runtime/bundle/launch';
import { asText } from '../cli/bytes';
import { engineOf } from '../cli/compiled-scripts';
import { bundledCore } from '../cli/installation';
import type { EmittedPiece } from '../emit/index';
import { SourceMapWriter } from '../emit/source-map';
import type { Asset } from './assets';
import { joinCaches, precompile, type ScriptSource } from './code-cache';
import { type CollectedFile, type CollectedRecord, type Collection, isInstalled } from './collection';
import { type Embedding, moduleFooter, moduleHeader } from './embedding';
import { type Entry, pack } from './packing';
import type { RuntimePart, RuntimeParts } from './runtime-parts';

export type SourceMapPlace = 'external' | 'inline' | 'none';

export interface BundleContents {
  readonly collection: Collection;
  readonly runtime: RuntimeParts;
  readonly assets: readonly Asset[];
  readonly embedding: Embedding | undefined;
}

/** A main program with more JavaScript than this starts sooner from the archive. */
const MAX_PLAIN_PROGRAM = 100_000;
/** This much of the program's own code is left unpacked, for anyone who reads the bundle. */
const MAX_READABLE_CODE = 500_000;
/** Every run reads the code caches, used or not, so only this much code has them. */
const MAX_PRECOMPILED_CODE = 5_000_000;
/** A piece whose lines are longer than this on average is mostly data, which a cache would only repeat. */
const MAX_MEAN_LINE = 200;

const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]|</g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
const sizeOf = (record: CollectedRecord | undefined): number => record?.pieces.reduce((sum, { code }) => sum + code.length, 0) ?? 0;

function countLines(text: string): number {
  let count = 0;
  for (let newline = text.indexOf('\n'); newline >= 0; newline = text.indexOf('\n', newline + 1)) count++;
  return count;
}

/** Text as a debugger should show it: UTF-8 where it is that, and otherwise Latin-1. */
function displayText(bytes: string): string {
  const decoded = asText(bytes);
  return decoded.includes('\ufffd') ? bytes : decoded;
}

class BundleWriter {
  readonly parts: string[] = [];
  readonly map = new SourceMapWriter();
  private line = 1;
  private length = 0;
  private archiveStart = 0;
  private precompiledSize = 0;
  private readableSize = 0;
  private readonly toPrecompile = new Map<{ cache?: Extent }, ScriptSource[]>();
  /** The lines of the pieces that have been written as code. */
  private readonly inCode = new Map<EmittedPiece, number>();

  constructor(
    private readonly output: string,
    private readonly isModule: boolean,
  ) {}

  /** A debugger looks for a source from the folder of the map. */
  sourceOf(file: CollectedFile): string {
    const written = displayText(file.path);
    return path.isAbsolute(written) ? written : path.relative(path.dirname(this.output), written);
  }

  write(text: string): void {
    this.parts.push(text);
    this.line += countLines(text);
    this.length += text.length;
  }

  private mapPiece({ mappings }: EmittedPiece, source: string | undefined, line: number): void {
    if (source === undefined || mappings.length === 0) this.map.addRuntime(line);
    else this.map.add(mappings, line, source);
  }

  writePieces(file: CollectedFile, areKeyed: boolean): void {
    const source = this.sourceOf(file);
    for (const piece of file.record?.pieces ?? []) {
      if (areKeyed) this.write(`${this.line + 1}:\n`);
      this.inCode.set(piece, this.line);
      this.mapPiece(piece, source, this.line);
      this.write(`${piece.code},\n`);
    }
  }

  endPieces(): void {
    this.map.addRuntime(this.line);
  }

  startArchive(): void {
    // A module may pass through a bundler, which would drop a comment.
    if (this.isModule) this.write('const archive = () => `');
    this.archiveStart = this.length;
    this.write(this.isModule ? '\n' : 'function archive() {/*\n');
  }

  endArchive(): void {
    // A breakpoint in a module first lands on this brace, and V8 moves it in later scripts to wherever the same text is.
    this.write(this.isModule ? '`;\n' : '*/} // The archive ends here.\n');
  }

  store({ text, size }: Entry): Extent {
    const offset = this.length - this.archiveStart;
    if (size !== undefined) {
      this.write(text);
      return [offset, text.length, size];
    }
    const guarded = text.replace(/\*(?=\/)|\/\/#/g, `$&${COMMENT_GUARD}`);
    this.write(`${guarded}\n`);
    if (this.isModule) this.parts[this.parts.length - 1] = `${guarded.replace(/[\\`]|\$\{/g, '\\$&')}\n`;
    return [offset, guarded.length];
  }

  storePart({ text, cache }: RuntimePart): StoredCode {
    return { text: this.store(text), cache: cache && this.store(cache) };
  }

  /** Stores text that must have lines of the bundle even if it is packed, since a debugger sets a breakpoint on no others. */
  private storeLines(text: string, staysReadable: boolean): Extent {
    if (staysReadable && (this.readableSize += text.length) <= MAX_READABLE_CODE) return this.store({ text });
    const extent = this.store(pack(text));
    this.write('\n'.repeat(countLines(text) + 1));
    return extent;
  }

  storeUnits(units: readonly (readonly [key: string | undefined, record: CollectedRecord])[], file?: CollectedFile): StoredCode {
    const [source, name] = [file && this.sourceOf(file), path.basename(this.output)];
    let [pieceTotal, size, nextLine] = [0, 0, this.line + 1];
    const scripts = units.flatMap(([, { pieces }]) => pieces).map((piece): ScriptSource => {
      const line = this.inCode.get(piece) ?? nextLine;
      if (this.inCode.has(piece)) return { code: '', file: name, line };
      this.mapPiece(piece, source, line);
      nextLine += countLines(piece.code) + 1;
      return { code: piece.code, file: name, line };
    });
    const header: StoredUnits = {
      records: units.map(([key, { steps, pieces }]) => ({ key, steps, firstPiece: (pieceTotal += pieces.length) - pieces.length, pieceCount: pieces.length })),
      ends: scripts.map(({ code }) => (size += code.length + 1)),
      lines: scripts.map(({ line }) => line),
    };
    const text = [asciiJson(header), ...scripts.map(({ code }) => code)].join('\n');
    const stored: StoredCode = { text: this.storeLines(text, file !== undefined && !isInstalled(file.path)) };
    const precompiled = scripts.map((script) => (script.code.length > MAX_MEAN_LINE * (countLines(script.code) + 1) ? { ...script, code: '' } : script));
    const precompiledSize = precompiled.reduce((sum, { code }) => sum + code.length, this.precompiledSize);
    if (!this.isModule && precompiledSize <= MAX_PRECOMPILED_CODE) {
      this.precompiledSize = precompiledSize;
      this.toPrecompile.set(stored, precompiled);
    }
    return stored;
  }

  storeRecord(file: CollectedFile): StoredCode | undefined {
    return file.record && this.storeUnits([[undefined, file.record]], file);
  }

  /** Gives the units that have been stored their code caches. */
  storeCodeCaches(): void {
    const { groups } = precompile({ withCore: false, groups: [...this.toPrecompile.values()] });
    for (const [index, stored] of [...this.toPrecompile.keys()].entries()) stored.cache = this.store(pack(joinCaches(groups[index])));
  }
}

function writeArchive(writer: BundleWriter, { collection, runtime, assets }: BundleContents, isProgramPlain: boolean): Omit<BundledProgram, 'pieces'> {
  const { program, wrapping, includePath, optimizes, parallel } = collection;
  const chunks = Object.fromEntries([...runtime.chunks].map(([name, part]) => [name, writer.storePart(part)]));
  const units = isProgramPlain ? undefined : writer.storeRecord(program);
  const files = Object.fromEntries(collection.files.map((file) => [file.name, { path: file.path, source: writer.store(pack(file.source)), units: writer.storeRecord(file) }]));
  const evals = collection.evals.length === 0 ? undefined : writer.storeUnits(collection.evals);
  writer.storeCodeCaches();
  const index: ArchiveIndex = { chunks, files, evals, assets: assets.map(({ places, contents }) => ({ places, contents: writer.store(pack(contents)) })) };
  return {
    file: program.path, wrapping, includePath, optimizes, parallel, units,
    source: writer.store(pack(program.source)),
    index: writer.store({ text: asciiJson(index) }),
    steps: isProgramPlain ? program.record?.steps : undefined,
    tunesEngine: collection.needs.includes('repetition') || !isProgramPlain || collection.files.length > 0 || Object.values(chunks).some(({ cache }) => cache !== undefined),
  };
}

/**
 * It runs as a CommonJS script or as an ES module, whichever the nearest package.json makes it. A code cache holds the
 * name that the bundle was built with, so it is not used when an option of node's might ask for a map or a profile.
 */
function launcher({ text, cache = text }: StoredCode): string {
  return `
function launch(nodeRequire) {
  const text = archive.toString();
  const usesCodeCache = process.execArgv.length === 0 && !process.env.NODE_OPTIONS && (${String(engineOf).replace(/\s+/g, ' ')})(process) === ${asciiJson(engineOf(process))};
  const options = { ...${JSON.stringify(bundledCore().origin)}, cachedData: usesCodeCache ? Buffer.from(text.substr(${cache.join(', ')}), "base64") : undefined };
  const runtime = nodeRequire("node:vm").runInThisContext(text.substr(${text.join(', ')}).replaceAll(${asciiJson(COMMENT_GUARD)}, ""), options);
  runtime(nodeRequire, process, Buffer).start({ ...program(), pieces }, text, usesCodeCache);
}
if (typeof require === "function") launch(require);
else import("node:module").then(({ createRequire }) => launch(createRequire(process.execPath)));
`;
}

export function link(contents: BundleContents, output: string, mapPlace: SourceMapPlace): { bundle: string; map: string | undefined } {
  const { collection, runtime, embedding } = contents;
  const { program, files } = collection;
  const writer = new BundleWriter(output, embedding !== undefined);
  const isProgramPlain = embedding !== undefined || sizeOf(program.record) <= MAX_PLAIN_PROGRAM;
  writer.write(embedding === undefined ? '#!/usr/bin/env node\n' : moduleHeader(embedding));
  writer.write('// Built by perl2js.\n"use strict";\nconst pieces = [\n');
  if (isProgramPlain) writer.writePieces(program, false);
  writer.write('];\n');
  if (embedding !== undefined) {
    writer.write('const modulePieces = {\n');
    for (const file of files) writer.writePieces(file, true);
    writer.write('};\n');
  }
  writer.endPieces();
  if (embedding !== undefined) writer.write(`const runtime = (${runtime.core.text.text});\n`);
  writer.startArchive();
  const footer = embedding === undefined ? launcher(writer.storePart(runtime.core)) : moduleFooter(embedding, collection.subs);
  const description = writeArchive(writer, contents, isProgramPlain);
  writer.endArchive();
  writer.write(`const program = () => JSON.parse(${JSON.stringify(asciiJson(description))});${footer}`);
  if (mapPlace === 'none') return { bundle: writer.parts.join(''), map: undefined };
  for (const file of [program, ...files]) writer.map.addSource(writer.sourceOf(file), displayText(file.source));
  const map = writer.map.toJson(path.basename(output));
  writer.write(`//# sourceMappingURL=${mapPlace === 'inline' ? `data:application/json;base64,${Buffer.from(map).toString('base64')}` : `${encodeURIComponent(path.basename(output))}.map`}\n`);
  return { bundle: writer.parts.join(''), map: mapPlace === 'external' ? map : undefined };
}
