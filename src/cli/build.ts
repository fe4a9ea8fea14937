// `perl2js build` and `perl2js check`. The program is compiled in a child process, because that runs its BEGIN blocks.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { readAssets } from '../link/assets';
import type { CollectRequest, Collection } from '../link/collection';
import { link, pack, type RuntimeParts, type SourceMapPlace } from '../link/link';
import { neededChunks } from '../link/needed-chunks';
import { CacheFolder } from './cache-folder';
import { CommandFailure } from './failure';
import { addonPath, manifest, readBuilt } from './installation';

export interface BuildOptions {
  readonly program: string;
  readonly output: string | undefined;
  readonly includePath: string[];
  readonly include: string[];
  readonly exclude: string[];
  readonly assets: string[];
  readonly sourceMap: SourceMapPlace;
  readonly usesCache: boolean;
  readonly optimizes: boolean;
}

const MAX_PLAIN_CHUNK = 60_000;

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

function collect(request: Omit<CollectRequest, 'resultFile'>): Collection {
  if (!fs.statSync(request.program, { throwIfNoEntry: false })?.isFile()) throw new CommandFailure(`cannot read the program ${request.program}`, 2);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-'));
  try {
    const resultFile = path.join(folder, 'collection');
    const inBytes = { ...request, program: asBytes(request.program), includePath: request.includePath.map(asBytes), resultFile };
    const child = spawnSync(process.execPath, [`${__dirname}/cli.js`, '--collect', JSON.stringify(inBytes)], { stdio: ['ignore', 'inherit', 'inherit'] });
    if (fs.existsSync(resultFile)) return JSON.parse(fs.readFileSync(resultFile, 'utf8')) as Collection;
    throw new CommandFailure(child.signal === null ? '' : `the compiler was stopped by ${child.signal}`, 1);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export function check(program: string, includePath: string[]): void {
  collect({ program, includePath, include: [], exclude: [], checksOnly: true, withMappings: false, usesCache: false, optimizes: true });
  process.stderr.write(`${program} syntax OK\n`);
}

/** Writes every file whole, or none. */
function writeFiles(files: [file: string, contents: string, mode: number][]): void {
  const draftOf = (file: string): string => `${file}.${process.pid}.tmp`;
  try {
    for (const [file, contents, mode] of files) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(draftOf(file), contents, { mode });
    }
    for (const [file] of files) fs.renameSync(draftOf(file), file);
  } catch (thrown) {
    for (const [file] of files) if (fs.existsSync(draftOf(file))) fs.rmSync(draftOf(file));
    throw new CommandFailure(`cannot write ${files[files.length - 1][0]}: ${(thrown as Error).message}`, 1);
  }
}

function refuseToOverwrite(output: string, inputs: (string | Buffer)[]): void {
  const target = fs.statSync(output, { throwIfNoEntry: false });
  const isTarget = (input: string | Buffer): boolean => {
    const source = fs.statSync(input, { throwIfNoEntry: false });
    return source?.ino === target?.ino && source?.dev === target?.dev;
  };
  if (target?.isDirectory()) throw new CommandFailure(`the output ${output} is a folder`, 2);
  if (target !== undefined && inputs.some(isTarget)) throw new CommandFailure(`the output ${output} would overwrite an input`, 2);
}

/** The runtime's chunks. Large ones are packed, which is slow enough to be worth caching; small ones are not worth loading zlib for. */
function runtimeChunks(collection: Collection, core: string): RuntimeParts['chunks'] {
  const cache = CacheFolder.open(manifest.buildId);
  const texts: [name: string, text: string][] = [
    ...manifest.code.filter((name) => !name.startsWith('cli/')).map((name): [string, string] => [name, readBuilt(`chunks/${name}.js`)]),
    ...manifest.perl.map((name): [string, string] => [name, readBuilt(`chunks/${name}`)]),
    ['koffi.node', fs.readFileSync(addonPath(), 'latin1')],
  ];
  const needed = neededChunks(collection, core, new Map(texts));
  return new Map(texts.filter(([name]) => needed.has(name)).map(([name, text]): [string, { text: string; isPacked: boolean }] => {
    if (text.length <= MAX_PLAIN_CHUNK && !/[^\t\n -~]/.test(text)) return [name, { text, isPacked: false }];
    const key = `packed ${name} ${text.length}`;
    const cached = cache?.read(key)?.toString('latin1');
    const packed = cached ?? pack(text);
    if (cached === undefined) cache?.write(key, Buffer.from(packed));
    return [name, { text: packed, isPacked: true }];
  }));
}

export function build({ program, output = `${program.replace(/\.(?:p[lm]|t)$/, '')}.js`, assets, sourceMap, ...options }: BuildOptions): void {
  refuseToOverwrite(output, [program]);
  const collection = collect({ ...options, program, checksOnly: false, withMappings: sourceMap !== 'none' });
  refuseToOverwrite(output, collection.files.map((file) => Buffer.from(file.path, 'latin1')));
  const searchFolders = collection.searchFolders.map((folder) => Buffer.from(folder, 'latin1').toString());
  const core = readBuilt('core.js');
  const parts = { core, chunks: runtimeChunks(collection, core), assets: readAssets(assets, program, searchFolders) };
  const { bundle, map } = link(collection, parts, path.basename(output), sourceMap);
  writeFiles([...(map === undefined ? [] : [[`${output}.map`, map, 0o666] as [string, string, number]]), [output, bundle, 0o777]]);
  for (const note of collection.notes) process.stderr.write(Buffer.from(`${note}\n`, 'latin1'));
  const count = collection.moduleCount;
  process.stdout.write(`${output}: ${count} module${count === 1 ? '' : 's'}, ${(bundle.length / 1e6).toFixed(1)} MB, ${process.uptime().toFixed(1)} s\n`);
}
