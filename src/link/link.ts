// Lays a bundle out: the program as code, then the runtime's core, then the archive of everything else.
import path from 'node:path';
import zlib from 'node:zlib';
import { type ArchiveIndex, COMMENT_GUARD, type Extent, type PackedExtent, type StoredRecord } from '../../runtime/bundle/archive';
import type { EmittedPiece } from '../emit/index';
import { SourceMapWriter } from '../emit/source-map';
import type { Asset } from './assets';
import type { CollectedFile, CollectedRecord, Collection } from './collection';
import { type Embedding, moduleFooter, moduleHeader } from './embedding';

export type SourceMapPlace = 'external' | 'inline' | 'none';

export interface RuntimeParts {
  readonly core: string;
  readonly chunks: ReadonlyMap<string, { readonly text: string; readonly isPacked: boolean }>;
  readonly assets: readonly Asset[];
}

/** Bytes in the form of a `PackedExtent`. */
export function pack(bytes: string): string {
  return zlib.deflateRawSync(Buffer.from(bytes, 'latin1')).toString('base64');
}

const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]|</g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

function countLines(text: string): number {
  let count = 0;
  for (let newline = text.indexOf('\n'); newline >= 0; newline = text.indexOf('\n', newline + 1)) count++;
  return count;
}

/** Text as a debugger should show it: UTF-8 where it is that, and otherwise Latin-1. */
function displayText(bytes: string): string {
  const decoded = Buffer.from(bytes, 'latin1').toString();
  return decoded.includes('\ufffd') ? bytes : decoded;
}

class BundleWriter {
  readonly parts: string[] = [];
  readonly map = new SourceMapWriter();
  private line = 1;
  private length = 0;
  private archiveStart = 0;

  /** Where the pieces of modules are, if they have been written as code. */
  readonly inCode = new Map<EmittedPiece, Extent>();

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

  /** Maps a piece that is about to be written at the start of a line. */
  mapPiece({ mappings }: EmittedPiece, file: CollectedFile | undefined): void {
    if (file === undefined || mappings.length === 0) return this.mapRuntime();
    this.map.add(mappings, this.line, this.sourceOf(file));
  }

  /** Says that what follows is not the program's code. */
  mapRuntime(): void {
    this.map.addRuntime(this.line);
  }

  writeModulePiece(piece: EmittedPiece, file: CollectedFile): void {
    this.write(`${this.line + 1}:\n`);
    this.inCode.set(piece, [0, 0, this.line]);
    this.mapPiece(piece, file);
    this.write(`${piece.code},\n`);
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

  store(text: string): Extent {
    const guarded = text.replaceAll('*/', `*${COMMENT_GUARD}/`);
    const extent = [this.length - this.archiveStart, guarded.length, this.line] as const;
    this.write(`${guarded}\n`);
    if (this.isModule) this.parts[this.parts.length - 1] = `${guarded.replace(/[\\`]|\$\{/g, '\\$&')}\n`;
    return extent;
  }

  pack(bytes: string): PackedExtent {
    return this.storePacked(pack(bytes));
  }

  storePacked(text: string): PackedExtent {
    const [offset, length] = this.store(text);
    return [offset, length];
  }

  storeRecord({ steps, pieces }: CollectedRecord, file?: CollectedFile): StoredRecord {
    return {
      steps,
      pieces: pieces.map((piece) => {
        const written = this.inCode.get(piece);
        if (written !== undefined) return written;
        this.mapPiece(piece, file);
        return this.store(piece.code);
      }),
    };
  }
}

function writeArchive(writer: BundleWriter, collection: Collection, { chunks, assets }: RuntimeParts): Extent {
  const files = collection.files.map((file) => {
    const record = file.record && writer.store(asciiJson(writer.storeRecord(file.record, file)));
    return [file.name, { path: file.path, source: writer.pack(file.source), record }] as const;
  });
  const evals = writer.store(asciiJson(collection.evals.map(([key, record]) => [key, writer.storeRecord(record)])));
  const stored = [...chunks].map(([name, { text, isPacked }]) => [name, isPacked ? writer.storePacked(text) : writer.store(text)] as const);
  const packedAssets = assets.map(({ places, contents }) => ({ places, contents: writer.pack(contents) }));
  const index: ArchiveIndex = { chunks: Object.fromEntries(stored), files: Object.fromEntries(files), evals, assets: packedAssets };
  return writer.store(asciiJson(index));
}

/** It runs as a CommonJS script or as an ES module, whichever the nearest package.json makes it. */
const LAUNCHER = `
function launch(nodeRequire) {
  runtime(nodeRequire, process, Buffer).start({ ...program(), pieces }, archive);
}
if (typeof require === "function") launch(require);
else import("node:module").then(({ createRequire }) => launch(createRequire(process.execPath)));
`;

export function link(collection: Collection, runtime: RuntimeParts, output: string, mapPlace: SourceMapPlace, embedding?: Embedding): { bundle: string; map: string | undefined } {
  const { program, wrapping, includePath, optimizes, parallel } = collection;
  const writer = new BundleWriter(output, embedding !== undefined);
  writer.write(embedding === undefined ? '#!/usr/bin/env node\n' : moduleHeader(embedding));
  writer.write('// Built by perl2js.\n"use strict";\nconst pieces = [\n');
  for (const piece of program.record?.pieces ?? []) {
    writer.mapPiece(piece, program);
    writer.write(`${piece.code},\n`);
  }
  writer.write('];\n');
  if (embedding !== undefined) {
    writer.write('const modulePieces = {\n');
    for (const file of collection.files) for (const piece of file.record?.pieces ?? []) writer.writeModulePiece(piece, file);
    writer.write('};\n');
  }
  writer.mapRuntime();
  writer.write(`const runtime = (${Buffer.from(runtime.core, 'latin1').toString()});\n`);
  writer.startArchive();
  const source = writer.pack(program.source);
  const index = writeArchive(writer, collection, runtime);
  const description = { file: program.path, source, wrapping, includePath, optimizes, parallel, index, steps: program.record?.steps };
  writer.endArchive();
  writer.write(`const program = () => JSON.parse(${JSON.stringify(asciiJson(description))});${embedding === undefined ? LAUNCHER : moduleFooter(embedding, collection.subs)}`);
  if (mapPlace === 'none') return { bundle: writer.parts.join(''), map: undefined };
  for (const file of [program, ...collection.files]) writer.map.addSource(writer.sourceOf(file), displayText(file.source));
  const map = writer.map.toJson(path.basename(output));
  writer.write(`//# sourceMappingURL=${mapPlace === 'inline' ? `data:application/json;base64,${Buffer.from(map).toString('base64')}` : `${encodeURIComponent(path.basename(output))}.map`}\n`);
  return { bundle: writer.parts.join(''), map: mapPlace === 'external' ? map : undefined };
}
