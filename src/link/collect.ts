// The child process of `build` and `check`: compiles a program as `perl -c` would, and gathers what it needs.
import fs from 'node:fs';
import tty from 'node:tty';
import { loadChunk } from '../../runtime/core/chunks';
import { compiling } from '../../runtime/core/compiling';
import { ExitRequest, hooks, PerlError } from '../../runtime/core/errors';
import { caughtError } from '../../runtime/core/eval';
import { findInLibrary, type FoundFile, LIBRARY_FOLDER, locate } from '../../runtime/core/include-path';
import { interpreter } from '../../runtime/core/interpreter';
import { compileProgram } from '../../runtime/core/program';
import { missingExtensions, moduleRequest } from '../../runtime/core/require';
import { globNamed, stashNamed } from '../../runtime/core/symbols';
import { exitProcess } from '../../runtime/host/process';
import { printToStandardError } from '../../runtime/io/diagnostics';
import { finishIo } from '../../runtime/io/index';
import { standardHandles } from '../../runtime/io/standard';
import { bundled, compileUnit, evalKey, type UnitRequest } from '../../runtime/unit/loading';
import type { Step } from '../../runtime/unit/steps';
import { Code } from '../../runtime/values/code';
import { toBytes, toText } from '../../runtime/values/convert';
import { isReference } from '../../runtime/values/references';
import { SCALAR } from '../../runtime/values/types';
import { fromText } from '../../runtime/values/wide-string';
import { excerptFor } from '../cli/excerpt';
import { type PreparedProgram, prepareProgram } from '../cli/program';
import { Switches, UsageError } from '../cli/switches';
import type { RecordCache } from '../cli/record-cache';
import type { Compiled } from '../compiler';
import type { EmittedPiece } from '../emit/index';
import { type CollectedFile, type CollectedRecord, type Collection, type CollectRequest, isInstalled } from './collection';

/** Where the parent wants the `Collection`, if the program compiles. */
const RESULT_DESCRIPTOR = 3;

const fileOf = (module: string): string => (/\.p[lm]$/.test(module) ? module : `${module.replaceAll('::', '/')}.pm`);
const folderOf = (pattern: string): string | undefined => (pattern.endsWith('::*') ? pattern.slice(0, -1).replaceAll('::', '/') : undefined);
const searchFolders = (): string[] => globNamed('main::INC').array.values().filter((entry) => !isReference(entry)).map((entry) => toBytes(entry));

function filesMatching(pattern: string): string[] {
  const folder = folderOf(pattern);
  if (folder === undefined) return [fileOf(pattern)];
  const roots = searchFolders().map((root) => `${root}/${folder}`).filter((root) => fs.existsSync(root));
  return roots.flatMap((root) => fs.readdirSync(root, { recursive: true, encoding: 'utf8' })).filter((name) => /\.p[lm]$/.test(name)).sort().map((name) => folder + name);
}

/** Overwrites the terminal's last line, once the build has taken long enough for someone to wonder. */
function showProgress(text: string): void {
  if (process.uptime() > 0.5 && tty.isatty(2)) fs.writeSync(2, `\r\x1b[K${text.slice(-70).replace(/[^ -~]/g, '?')}`);
}

/** A module with an export named `then` would be taken for a promise. */
const NOT_EXPORTED = /^(?:import|unimport|AUTOLOAD|DESTROY|CLONE|default|then)$|\W/;

/** The package's own subs, and those of others that it offers. */
function subsOf(packageName: string): string[] {
  const stash = stashNamed(packageName);
  const offered = new Set(['EXPORT', 'EXPORT_OK'].flatMap((list) => stash.glob(list).array.values().map((name) => toText(name).replace(/^&/, ''))));
  return [...stash.symbols].filter(([name, { code }]) => code !== undefined && (code.home === stash || offered.has(name)) && !NOT_EXPORTED.test(name)).map(([name]) => name).sort();
}

const boundGlobs = (steps: readonly Step[]): string[] => steps.flatMap((step) => (step[0] === 'glob' ? step[1] : []));

function definedSubs(steps: readonly Step[]): string[] {
  const globs = boundGlobs(steps);
  return steps.flatMap((step) => (step[0] === 'sub' && step[2] !== null ? globs[step[1].glob] : []));
}

class Collector {
  /** By path or key, in the order in which they began to load, which is the same whether or not they come from the cache. */
  private readonly compiled = new Map<string, Compiled | undefined>();
  private readonly evals = new Map<string, Compiled | undefined>();
  /** The files that were only compiled, by name. If a `use` asks for one later, it has only to be run. */
  private readonly followed = new Map<string, FoundFile>();
  private readonly runnable = new Map<string, FoundFile>();
  private readonly requested = new Set<string>();
  private readonly libraryModules = new Set<string>();
  /** Whether the program may load a file that is not in the bundle. */
  private leavesFilesOut = false;
  /** How many files may load each file. Those that the program loads as it starts have the most. */
  private readonly popularity = new Map<string, number>();
  private readonly notes: string[] = [];

  constructor(
    private readonly options: CollectRequest,
    cache: RecordCache | undefined,
  ) {
    bundled.store = {
      find: (request) => {
        if (request.kind === 'module') showProgress(`compiling ${request.file}`);
        const cached = cache?.find(request);
        this.add(request, cached);
        return cached;
      },
      add: (request, compiled) => {
        cache?.add(request, compiled);
        this.add(request, compiled as Compiled);
      },
    };
    bundled.files = {
      find: (name) => {
        this.requested.add(name);
        return this.runnable.get(name);
      },
    };
  }

  private add(request: UnitRequest, compiled: Compiled | undefined): void {
    const [units, key] = request.kind === 'eval' ? [this.evals, evalKey(request)] : [this.compiled, request.file];
    units.set(key, compiled ?? units.get(key));
  }

  private popularityOf(name: string): number {
    return this.popularity.get(name) ?? 0;
  }

  private addVotes(names: readonly string[]): void {
    for (const name of new Set(names)) this.popularity.set(name, Math.min(this.popularityOf(name) + 1, Number.MAX_SAFE_INTEGER));
  }

  /** A file that is loaded by a computed name, as by an AUTOLOAD, shows its use by how many others mention its subs. */
  private countCallers(): void {
    const definers = new Map([...this.followed].flatMap(([name, { path }]) => definedSubs(this.compiled.get(path)?.steps ?? []).map((sub) => [sub, name] as const)));
    for (const compilation of this.compiled.values()) this.addVotes(boundGlobs(compilation?.steps ?? []).flatMap((glob) => definers.get(glob) ?? []));
  }

  private isExcluded(name: string): boolean {
    return this.options.exclude.some((pattern) => name === fileOf(pattern) || name.startsWith(folderOf(pattern) ?? '\0'));
  }

  /** Compiles a file that may be loaded at run time, without running it. Returns whether it exists. */
  private follow(name: string): boolean {
    if (this.followed.has(name) || globNamed('main::INC').hash.has(name) || this.isExcluded(name)) return true;
    // A file named by its path is data of the run, unless it is code beside the program.
    const found = name.startsWith('/') ? undefined : locate(name);
    if (found?.install !== undefined) this.libraryModules.add(name);
    if (found?.source === undefined || found.hook !== undefined) return found !== undefined;
    this.followed.set(name, found);
    const { depth, evalDepth } = interpreter;
    try {
      found.install?.();
      const main = compileUnit(moduleRequest(found));
      this.runnable.set(name, { path: found.path, install: () => void main(SCALAR) });
    } catch (thrown) {
      // It is bundled as source, and fails in the same way if the program ever loads it.
      if (!(thrown instanceof PerlError || thrown instanceof ExitRequest)) throw thrown;
      Object.assign(interpreter, { depth, evalDepth });
    }
    return true;
  }

  followAll(program: string): void {
    for (const name of globNamed('main::INC').hash.keys()) this.popularity.set(toBytes(name), Number.MAX_SAFE_INTEGER);
    hooks.__DIE__ = undefined;
    hooks.__WARN__ = new Code(() => undefined, { takesAliases: false, isNative: true }, undefined, '__ANON__');
    for (const pattern of this.options.include) {
      const names = filesMatching(pattern);
      if (names.length === 0 || !names.map((name) => this.follow(name)).every(Boolean)) throw new UsageError(`--include ${pattern}: no such module in @INC`);
    }
    for (const [path, compilation] of this.compiled) {
      if (compilation === undefined) continue;
      const { names, computedAt } = compilation.dependencies;
      const used = compilation.steps.flatMap((step) => (step[0] === 'begin' && 'module' in step[1] ? fileOf(step[1].module ?? '') : []));
      this.addVotes([...names, ...used]);
      for (const name of names) this.leavesFilesOut = !this.follow(name) || this.isExcluded(name) || this.leavesFilesOut;
      const isOwnCode = path === program || this.options.includePath.some((folder) => path.startsWith(folder)) || !isInstalled(path);
      const place = `${path} line${computedAt.length > 1 ? 's' : ''} ${computedAt.join(', ')}`;
      if (isOwnCode && this.options.reportsLoops) this.notes.push(...(compilation.reportLoops?.() ?? []));
      if (isOwnCode && computedAt.length > 0) this.notes.push(`${place}: cannot follow a require of a computed name; bundle what it loads with --include Module`);
    }
    this.countCallers();
    for (const [module, chain] of missingExtensions) {
      this.notes.push(`${module} needs XS, so loading it fails (${[program, ...chain].join(' -> ')}); this is harmless if the module is optional`);
    }
  }

  private recordOf(compilation: Compiled | undefined, withMappings = this.options.withMappings): CollectedRecord | undefined {
    if (!compilation?.isReplayable) return undefined;
    const withoutUnwanted = (piece: EmittedPiece): EmittedPiece => (withMappings ? piece : { code: piece.code, mappings: [] });
    return { steps: compilation.steps, pieces: Array.from({ length: compilation.pieceCount }, (_unset, index) => withoutUnwanted(compilation.emit(index, withMappings))) };
  }

  private collectedFile(name: string, path: string): CollectedFile[] {
    const compilation = this.compiled.get(path);
    const source = compilation?.request.source ?? this.followed.get(name)?.source;
    if (source === undefined || this.isExcluded(name)) return [];
    return [{ name, path, source, record: this.recordOf(compilation, this.options.withMappings && !path.startsWith(LIBRARY_FOLDER)) }];
  }

  collection({ request, includePath }: PreparedProgram): Collection {
    const loaded = globNamed('main::INC').hash;
    const paths = new Map([...loaded.keys().map((name) => [toBytes(name), toBytes(loaded.get(name))] as const), ...[...this.followed].map(([name, { path }]) => [name, path] as const)]);
    // A module that failed to load is not in `%INC`, and must fail in the same way when the bundle runs.
    for (const name of this.requested) {
      const path = paths.get(name) || [...this.compiled].find(([file, compiled]) => compiled !== undefined && file.endsWith(`/${name}`))?.[0];
      if (path !== undefined) paths.set(name, path);
    }
    return {
      program: this.collectedFile('', request.file)[0],
      wrapping: request.wrapping,
      includePath,
      searchFolders: searchFolders(),
      optimizes: this.options.optimizes,
      parallel: compiling.parallel,
      files: [...paths].sort(([first], [second]) => this.popularityOf(second) - this.popularityOf(first)).flatMap(([name, path]) => (path === request.file ? [] : this.collectedFile(name, path))),
      evals: [...this.evals].flatMap(([key, compilation]) => {
        const record = this.recordOf(compilation, false);
        return record === undefined ? [] : [[key, record] as const];
      }),
      libraryModules: [...paths.keys(), ...this.libraryModules].filter((name) => findInLibrary(name) !== undefined),
      needs: [...new Set([...this.compiled.values()].flatMap((compilation) => compilation?.dependencies.needs ?? [])), ...(this.leavesFilesOut ? ['unknownCode' as const] : [])],
      moduleCount: paths.size,
      subs: this.options.library === undefined ? [] : subsOf(this.options.library.packageName),
      notes: this.notes,
    };
  }
}

function describeFailure(thrown: unknown, { program, checksOnly }: CollectRequest): string {
  if (thrown instanceof UsageError) return `perl2js: ${thrown.message}\n`;
  if (thrown instanceof ExitRequest) return `perl2js: ${program} called exit while it was being compiled; BEGIN blocks and "use" run during ${checksOnly ? 'a check' : 'a build'}\n`;
  const message = toText(caughtError(thrown, undefined, true).value).replace(/^Execution of (.*) aborted due to compilation errors\.$/m, '$1 had compilation errors.');
  return message + excerptFor(message);
}

function reportFirstRead(program: string): void {
  const device = standardHandles[0].stream?.device;
  if (device === undefined) return;
  const read = device.read.bind(device);
  device.read = (size) => {
    device.read = read;
    fs.writeSync(2, `perl2js: ${program} read STDIN while it was being compiled, and found it empty; BEGIN blocks and "use" run during a build\n`, null, 'latin1');
    return read(size);
  };
}

export function collect(): never {
  const options = JSON.parse(process.argv[3]) as CollectRequest;
  const switches = new Switches();
  switches.includePath.push(...options.includePath);
  switches.usesCache = options.usesCache;
  switches.optimizes = options.optimizes;
  switches.ignoresTaint = options.ignoresTaint ?? false;
  if (options.library !== undefined) switches.code.push(`BEGIN { require '${options.library.file.replace(/[\\']/g, '\\$&')}' }`);
  switches.parallelOptions = options.parallelOptions ?? {};
  try {
    const program = prepareProgram(switches, options.library === undefined ? [options.program] : [], options.withMappings);
    const collector = options.checksOnly ? undefined : new Collector(options, program.records);
    reportFirstRead(options.program);
    if (options.listing === undefined) compileProgram(program.request);
    else fs.writeFileSync(RESULT_DESCRIPTOR, JSON.stringify({ listing: loadChunk<typeof import('../../runtime/unit/listing')>('unit/listing').listUnit(program.request, options.listing) }));
    collector?.followAll(options.program);
    if (options.listing === undefined) fs.writeFileSync(RESULT_DESCRIPTOR, JSON.stringify(collector?.collection(program) ?? {}));
    showProgress('');
  } catch (thrown) {
    showProgress('');
    const message = describeFailure(thrown, options);
    if (thrown instanceof UsageError) fs.writeSync(2, message, null, 'latin1');
    else printToStandardError(fromText(message));
  }
  finishIo();
  return exitProcess(0);
}
