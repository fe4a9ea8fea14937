// `perl2js build` and `perl2js check`. The program is compiled in a child process, because that runs its BEGIN blocks.
import { spawnSync, type StdioOptions } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { ListingKind } from '../../runtime/unit/listing';
import type { BuildOptions, BuildResult } from '../api';
import { readAssets } from '../link/assets';
import type { CollectRequest, Collection } from '../link/collection';
import { declarationsOf, type Embedding } from '../link/embedding';
import { link } from '../link/link';
import { runtimeFor } from '../link/runtime-parts';
import { asBytes, asText } from './bytes';
import { CommandFailure } from './failure';
import { readBuilt } from './installation';
import { findLibrary } from './library';

export interface BuildSettings {
  readonly usesCache: boolean;
  /** Whether what the compiler prints goes into the failure's message, instead of to this process's output. */
  readonly isQuiet: boolean;
}

export interface Built extends BuildResult {
  readonly moduleCount: number;
  readonly size: number;
}

/** In seconds. */
const DEFAULT_TIMEOUT = 600;

/** A file without a name, which no interruption can leave behind. */
function openAnonymousFile(): number {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-'));
  const descriptor = fs.openSync(path.join(folder, 'result'), 'w+');
  fs.rmSync(folder, { recursive: true });
  return descriptor;
}

function collect<Result = Collection>(request: CollectRequest, isQuiet = false): Result {
  if (request.library === undefined && !fs.statSync(request.program, { throwIfNoEntry: false })?.isFile()) throw new CommandFailure(`cannot read the program ${request.program}`, 2);
  const seconds = Math.ceil(Math.abs(Number(process.env.PERL2JS_BUILD_TIMEOUT))) || DEFAULT_TIMEOUT;
  const resultFile = openAnonymousFile();
  try {
    const inBytes = { ...request, program: asBytes(request.program), includePath: request.includePath.map(asBytes) };
    const stdio: StdioOptions = isQuiet ? ['ignore', 'ignore', 'pipe', resultFile] : ['ignore', request.listing === undefined ? 'inherit' : 2, 'inherit', resultFile];
    const child = spawnSync(process.execPath, [`${__dirname}/cli.js`, '--collect', JSON.stringify(inBytes)], { stdio, maxBuffer: Infinity, timeout: seconds * 1000, killSignal: 'SIGKILL' });
    if ((child.error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
      throw new CommandFailure(`${request.program} was still being compiled after ${seconds} s; a BEGIN block or "use" may hang (PERL2JS_BUILD_TIMEOUT sets the limit)`, 1);
    }
    const result = Buffer.alloc(fs.fstatSync(resultFile).size);
    if (child.signal === null && fs.readSync(resultFile, result, 0, result.length, 0) > 0) return JSON.parse(result.toString()) as Result;
    throw new CommandFailure(child.signal === null ? (child.stderr?.toString().trimEnd() ?? '') : `the compiler was stopped by ${child.signal}`, 1);
  } finally {
    fs.closeSync(resultFile);
  }
}

const CHECK = { include: [], exclude: [], checksOnly: true, withMappings: false, usesCache: false, optimizes: true };

export function listing(options: BuildOptions, kind: ListingKind): string {
  const { program, includePath = [], optimize = true, ignoreTaint } = options;
  const request = { ...CHECK, program, includePath: [...includePath], optimizes: optimize, ignoresTaint: ignoreTaint };
  return collect<{ listing: string }>({ ...request, listing: kind }).listing;
}

export function check(program: string, includePath: string[], ignoresTaint?: boolean): void {
  collect({ ...CHECK, program, includePath, ignoresTaint });
  process.stderr.write(`${program} syntax OK\n`);
}

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes every file whole, or none. */
function writeFiles(files: [file: string, contents: string, mode: number][]): void {
  const draftOf = (file: string): string => `${file}.${process.pid}.tmp`;
  // While there is a listener, a signal cannot stop the process between writing a draft and renaming it.
  const carryOn = (): void => undefined;
  for (const signal of INTERRUPTS) process.on(signal, carryOn);
  try {
    for (const [file, contents, mode] of files) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(draftOf(file), contents, { mode });
    }
    for (const [file] of files) fs.renameSync(draftOf(file), file);
  } catch (thrown) {
    for (const [file] of files) if (fs.existsSync(draftOf(file))) fs.rmSync(draftOf(file));
    throw new CommandFailure(`cannot write ${files[files.length - 1][0]}: ${(thrown as Error).message}`, 1);
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, carryOn);
  }
}

export function refuseToOverwrite(output: string, inputs: (string | Buffer)[]): void {
  const target = fs.statSync(output, { throwIfNoEntry: false });
  const isTarget = (input: string | Buffer): boolean => {
    const source = fs.statSync(input, { throwIfNoEntry: false });
    return source?.ino === target?.ino && source?.dev === target?.dev;
  };
  if (target?.isDirectory()) throw new CommandFailure(`the output ${output} is a folder`, 2);
  if (target?.isFile() === false) throw new CommandFailure(`the output ${output} is not an ordinary file`, 2);
  if (target !== undefined && inputs.some(isTarget)) throw new CommandFailure(`the output ${output} would overwrite an input`, 2);
}

function embeddingFor(output: string, isForBrowser: boolean, packageName: string | undefined): Embedding {
  if (!(isForBrowser ? /\.[cm]?js$/ : /\.[cm]js$/).test(output)) throw new CommandFailure(`the output ${output} must end in ${isForBrowser ? '.js, ' : ''}.mjs or .cjs`, 2);
  return { isForBrowser, isCommonJs: output.endsWith('.cjs'), packageName, shell: readBuilt(`shells/${isForBrowser ? 'browser' : 'node'}.js`) };
}

export function build(options: BuildOptions, { usesCache, isQuiet }: BuildSettings): Built {
  const { program, include = [], exclude = [], assets = [], sourceMap = 'external', optimize = true } = options;
  const { parallel = true, threads, parallelThreshold, parallelReport: reportsLoops } = options;
  const isForBrowser = options.target === 'browser';
  const isModule = isForBrowser || options.library;
  const output = options.output ?? `${program.replace(/\.(?:p[lm]|t)$/, '').replaceAll('::', '-')}.${isModule ? 'mjs' : 'js'}`;
  const [library, folders] = options.library ? findLibrary(program) : [undefined, []];
  const embedding = isModule ? embeddingFor(output, isForBrowser, library?.packageName) : undefined;
  for (const file of [output, `${output}.map`]) refuseToOverwrite(file, [program, ...assets]);
  const includePath = [...folders, ...(options.includePath ?? [])];
  const request = { program, library, includePath, include: [...include], exclude: [...exclude], usesCache: usesCache && !reportsLoops, optimizes: optimize };
  // A page's main thread may not wait for workers.
  const parallelOptions = { parallel: parallel && !isForBrowser, threads, parallelThreshold };
  const more = { parallelOptions, reportsLoops, ignoresTaint: options.ignoreTaint };
  const collection = collect({ ...request, ...more, checksOnly: false, withMappings: sourceMap !== 'none' }, isQuiet);
  refuseToOverwrite(output, collection.files.map((file) => Buffer.from(file.path, 'latin1')));
  const assetFiles = readAssets(assets, program, collection.searchFolders.map(asText));
  const { bundle, map } = link({ collection, runtime: runtimeFor(collection, embedding), assets: assetFiles, embedding }, output, sourceMap);
  const files: [string, string, number][] = map === undefined ? [] : [[`${output}.map`, map, 0o666]];
  if (embedding !== undefined) files.push([output.replace(/\.([cm]?)js$/, '.d.$1ts'), declarationsOf(embedding, collection.subs, readBuilt('shells/interface.d.ts')), 0o666]);
  writeFiles([...files, [output, bundle, isModule ? 0o666 : 0o777]]);
  const sources = [collection.program, ...collection.files].map((file) => asText(file.path));
  const inputs = [...sources, ...assetFiles.map(({ places }) => asText(places[0][1]))].filter((file) => fs.existsSync(file));
  return { output, inputs, notes: collection.notes.map(asText), moduleCount: collection.moduleCount, size: bundle.length };
}
