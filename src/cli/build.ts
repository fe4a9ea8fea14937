// `perl2js build` and `perl2js check`. The program is compiled in a child process, because that runs its BEGIN blocks.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { CollectRequest, Collection } from '../link/collection';
import { link, type SourceMapPlace } from '../link/link';
import { addonPath, manifest, readBuilt } from './installation';

export class CommandFailure {
  /** An empty message means that the reason has been printed. */
  constructor(
    readonly message: string,
    readonly status: 1 | 2,
  ) {}
}

export interface BuildOptions {
  readonly program: string;
  readonly output: string | undefined;
  readonly includePath: string[];
  readonly include: string[];
  readonly exclude: string[];
  readonly sourceMap: SourceMapPlace;
}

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
  collect({ program, includePath, include: [], exclude: [], checksOnly: true, withMappings: false });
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

export function build({ program, output = `${program.replace(/\.(?:p[lm]|t)$/, '')}.js`, includePath, include, exclude, sourceMap }: BuildOptions): void {
  refuseToOverwrite(output, [program]);
  const collection = collect({ program, includePath, include, exclude, checksOnly: false, withMappings: sourceMap !== 'none' });
  refuseToOverwrite(output, collection.files.map((file) => Buffer.from(file.path, 'latin1')));
  const chunks = new Map([
    ...manifest.code.filter((name) => !name.startsWith('cli/')).map((name) => [name, readBuilt(`chunks/${name}.js`)] as const),
    ...manifest.perl.map((name) => [name, readBuilt(`chunks/${name}`)] as const),
    ['koffi.node', fs.readFileSync(addonPath(), 'latin1')],
  ]);
  const { bundle, map } = link(collection, { core: readBuilt('core.js'), chunks }, path.basename(output), sourceMap);
  writeFiles([...(map === undefined ? [] : [[`${output}.map`, map, 0o666] as [string, string, number]]), [output, bundle, 0o777]]);
  for (const note of collection.notes) process.stderr.write(Buffer.from(`${note}\n`, 'latin1'));
  const count = collection.moduleCount;
  process.stdout.write(`${output}: ${count} module${count === 1 ? '' : 's'}, ${(bundle.length / 1e6).toFixed(1)} MB, ${process.uptime().toFixed(1)} s\n`);
}
