// Reading a program and setting the interpreter up for it, as `run`, `check` and `build` all do.
import { loadChunk } from '../../runtime/core/chunks';
import { compiling } from '../../runtime/core/compiling';
import { DEFAULT_HINTS } from '../../runtime/core/hints';
import { readSourceFile } from '../../runtime/core/include-path';
import { interpreter } from '../../runtime/core/interpreter';
import { startInterpreter } from '../../runtime/core/program';
import { fileKind } from '../../runtime/host/files';
import { environmentVariable } from '../../runtime/host/process';
import { DescriptorDevice } from '../../runtime/io/device';
import { errnoMessage, getErrno, setErrno } from '../../runtime/io/errno';
import { bundled, type UnitRequest } from '../../runtime/unit/loading';
import { fromUtf16 } from '../../runtime/values/utf16';
import { CacheFolder } from './cache-folder';
import type { Installation } from './installation';
import { installedLibraryFolders } from './installed-perl';
import { parallelSettings } from './parallel-options';
import { RecordCache } from './record-cache';
import { type Switches, UsageError } from './switches';

const READ_SIZE = 2 ** 16;

const foldersIn = (variable: string): string[] | undefined => environmentVariable(variable)?.split(':').filter(Boolean);

function readStandardInput(): string | undefined {
  const device = new DescriptorDevice(0);
  for (let text = ''; ; ) {
    const bytes = device.read(READ_SIZE);
    if (!bytes) return bytes === undefined ? undefined : text;
    text += bytes;
  }
}

function readProgram(switches: Switches, written: string): [file: string, source: string] {
  const onPath = switches.searchesPath && !written.includes('/') ? foldersIn('PATH')?.map((folder) => `${folder}/${written}`).find((path) => fileKind(path) === 'file') : undefined;
  const file = onPath ?? written;
  const source = file === '-' ? readStandardInput() : readSourceFile(file);
  if (source === undefined) throw new UsageError(`Can't open perl script "${file}": ${errnoMessage(getErrno())}`);
  return [file, source];
}

/** What `-x` leaves of a program. */
function extracted(switches: Switches, source: string): string {
  if (switches.extractsIn === undefined) return source;
  const start = source.search(/^#!.*perl/m);
  if (start < 0) throw new UsageError('No Perl script found in input');
  if (switches.extractsIn !== '') process.chdir(switches.extractsIn);
  return source.slice(start);
}

export interface PreparedProgram {
  readonly request: UnitRequest;
  /** The folders of `-I`, and those of the installed perl. */
  readonly includePath: string[];
  readonly records: RecordCache | undefined;
}

/** `words` are the program's name, unless `-e` was given, and its arguments. Throws a `UsageError`. */
export function prepareProgram(switches: Switches, words: string[], withMappings = false): PreparedProgram {
  const { buildId, command } = loadChunk<Installation>('installation');
  const [file, text] = switches.code.length > 0 ? ['-e', `${switches.code.join('\n')}\n`] : readProgram(switches, words.shift() ?? '-');
  const source = extracted(switches, text);
  switches.parseShebang(fromUtf16(source), file);
  const cache = CacheFolder.open(buildId);
  const installed = installedLibraryFolders(cache);
  const current = environmentVariable('PERL_USE_UNSAFE_INC') === '1' ? ['.'] : [];
  const includePath = [...switches.includePath, ...(foldersIn('PERL5LIB') ?? foldersIn('PERLLIB') ?? []), ...installed, ...current];
  startInterpreter({ name: file, args: words, includePath, executable: command });
  interpreter.forcedWarnings = switches.forcedWarnings;
  compiling.optimizes = switches.optimizes;
  compiling.parallel = parallelSettings(switches.parallelOptions);
  const records = cache !== undefined && switches.usesCache ? new RecordCache(cache, withMappings) : undefined;
  bundled.store = records;
  setErrno(0);
  return {
    request: { kind: 'program', file, source, wrapping: switches.wrapping(), packageName: 'main', hints: DEFAULT_HINTS },
    includePath: [...switches.includePath, ...installed],
    records,
  };
}
