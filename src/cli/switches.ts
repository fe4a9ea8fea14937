// Perl's command-line switches. Most of them become Perl code that is put around the program.
import { type ParallelOptions, problemWith } from './parallel-options';

export const SWITCH_HELP = `
Usage: perl2js run [switches] [--] [programfile] [arguments]
  -0[octal]       set $/ to this character; -00 reads paragraphs, -0777 whole files
  -a              split each line into @F (implies -n)
  -C[flags]       use UTF-8 for the standard handles, files or arguments
  -c              compile the program, running BEGIN and CHECK blocks, and stop
  -e CODE         run CODE instead of a file; may be repeated
  -E CODE         like -e, with the features and builtins of Perl 5.42
  -F PATTERN      what -a splits on, written with no space after -F
  -g              read whole files
  -i[extension]   edit the input files in place, keeping a backup if given an extension
  -I FOLDER       look for modules in FOLDER first
  -l[octal]       chomp each line read, and end each print with a newline
  -M[-]MODULE     use (or no) a module; -m imports nothing
  -n              run the program for each line of input
  -p              like -n, and print $_ afterwards
  -s              turn -name and -name=value arguments into variables
  -S              look for the program in PATH
  -T, -t          refused without --ignore-taint, since there is no taint mode
  -v              show the version
  -V[:name]       show the configuration, or one value of it
  -w              turn warnings on where no pragma says otherwise
  -W, -X          turn all warnings on, or off
  -x[folder]      skip the text before the #! line, and change to the folder
  --ignore-taint  accept -T and -t, and run without the checks that they ask for
  --no-cache      neither read nor write the compile cache
  --stats         report the time and peak memory at the end
  --trace         print each statement, with its file and line, as it runs
  --timeout=SECS  stop the program after this long, with status 124
  --no-parallel   keep every loop on one thread
  --threads=N     share a parallel loop among N threads, instead of one for each processor
  --parallel-threshold=N  keep loops of fewer than N iterations on one thread (100)

Run "perl2js --help" for the other commands.

`;

export class UsageError {
  constructor(readonly message: string) {}
}

export class Switches {
  /** The lines given with `-e`. */
  readonly code: string[] = [];
  readonly includePath: string[] = [];
  checksOnly = false;
  forcedWarnings: boolean | undefined = undefined;
  /** `-x`: the folder to change to, or the empty string. */
  extractsIn: string | undefined = undefined;
  parsesSwitches = false;
  searchesPath = false;
  showsVersion = false;
  showsHelp = false;
  ignoresTaint = false;
  usesCache = true;
  optimizes = true;
  monitoring: { showsStats?: boolean; traces?: boolean; seconds?: number } | undefined = undefined;
  parallelOptions: ParallelOptions = {};
  /** Statements for a BEGIN block, and `use` statements. */
  private readonly settings: string[] = [];
  private readonly uses: string[] = [];
  private loop: 'n' | 'p' | undefined = undefined;
  private taintSwitch: string | undefined = undefined;
  private chomps = false;
  private splitter: string | undefined = undefined;

  /** Takes switches from the front of `words`. */
  parse(words: string[], place: 'command' | '#! line' | 'PERL5OPT' = 'command'): void {
    while (words.length > 0 && /^-./.test(words[0])) {
      const word = words.shift() ?? '';
      if (word === '--') break;
      if (word.startsWith('--')) this.parseLong(word);
      else for (let rest = word.slice(1); rest !== ''; ) rest = this.parseOne(rest, words, place).replace(/^\s+-?/, '');
    }
    if (this.taintSwitch !== undefined && !this.ignoresTaint) {
      const advice = '--ignore-taint runs the program without its checks';
      throw new UsageError(`perl2js does not support taint mode (-${this.taintSwitch}); ${advice}`);
    }
  }

  parseShebang(source: string, file: string): void {
    try {
      this.parse(shebangSwitches(source), '#! line');
    } catch (thrown) {
      throw thrown instanceof UsageError ? new UsageError(`${thrown.message.replace(/\.$/, '')} at ${file} line 1.`) : thrown;
    }
  }

  private parseLong(word: string): void {
    if (word === '--no-cache') this.usesCache = false;
    else if (word === '--no-optimize' || word === '--no-jit') this.optimizes = false;
    else if (word === '--parallel' || word === '--no-parallel') this.parallelOptions.parallel = word === '--parallel';
    else if (/^--(?:threads|parallel-threshold)(?:=|$)/.test(word)) this.parseParallelCount(word);
    else if (word === '--ignore-taint') this.ignoresTaint = true;
    else if (word === '--help') this.showsHelp = true;
    else if (word === '--stats') this.monitoring = { ...this.monitoring, showsStats: true };
    else if (word === '--trace') this.monitoring = { ...this.monitoring, traces: true };
    else if (/^--timeout(?:=|$)/.test(word)) {
      const seconds = Number(word.slice('--timeout='.length));
      if (!(seconds > 0 && seconds < 2e6)) throw new UsageError('--timeout takes a number of seconds, as in --timeout=2.5');
      this.monitoring = { ...this.monitoring, seconds };
    } else if (word === '--version') this.showsVersion = true;
    else throw new UsageError(`Unrecognized switch: ${word}  (-h will show valid options).`);
  }

  private parseParallelCount(word: string): void {
    this.parallelOptions[word.startsWith('--threads') ? 'threads' : 'parallelThreshold'] = Number(/^[^=]*=(\d+)$/.exec(word)?.[1]);
    const problem = problemWith(this.parallelOptions);
    if (problem !== undefined) throw new UsageError(`${problem}, written after "=".`);
  }

  /** Handles the first switch of a cluster, and returns the rest. */
  private parseOne(cluster: string, words: string[], place: string): string {
    const letter = cluster[0];
    const rest = cluster.slice(1);
    const take = (pattern: RegExp): [argument: string, after: string] => {
      const argument = pattern.exec(rest)?.[0] ?? '';
      return [argument, rest.slice(argument.length)];
    };
    if (place === '#! line' && 'eEfxSVMm'.includes(letter)) {
      throw new UsageError(/[Mm]/.test(letter) ? `Too late for "-${cluster}" option` : `Can't emulate -${letter} on #! line`);
    }
    if (place === 'PERL5OPT' && !'CDIMTUWdmtw'.includes(letter)) throw new UsageError(`Illegal switch in PERL5OPT: -${letter}.`);
    switch (letter) {
      case 'e': case 'E':
        if (letter === 'E') this.uses.push("use feature ':5.42'; use builtin ':5.42';");
        this.code.push(rest || (words.shift() ?? this.missing(`No code specified for -${letter}.`)));
        return '';
      case 'I': {
        const [folder, after] = place === 'command' ? [rest, ''] : take(/^\S*/);
        const given = folder || (words.shift() ?? this.missing('No directory specified for -I'));
        if (place === 'command') this.includePath.push(given);
        else this.settings.push(`unshift @INC, ${quoted(given)};`);
        return after;
      }
      case 'M': case 'm':
        this.uses.push(useStatement(letter, rest));
        return '';
      case '0': {
        const [digits, after] = take(/^(?:[xX][\da-fA-F]+$|[0-7]{0,3})/);
        const code = /^x/i.test(digits) ? parseInt(digits.slice(1), 16) : parseInt(`0${digits}`, 8);
        this.settings.push(`$/ = ${/^x/i.test(digits) ? `chr ${code}` : code > 0o377 ? 'undef' : code === 0 && digits !== '' ? '""' : `chr ${code}`};`);
        return after;
      }
      case 'l': {
        const [digits, after] = take(/^0?[0-7]{0,3}/);
        this.chomps = true;
        this.settings.push(`$\\ = ${digits === '' ? 'defined $/ && $/ eq "" ? "\\n\\n" : $/' : `chr ${parseInt(digits, 8)}`};`);
        return after;
      }
      case 'F': {
        const [pattern, after] = take(/^\S*/);
        this.splitter = /^([/"']).*\1/.test(pattern) ? pattern : quoted(pattern);
        this.loop ??= 'n';
        return after;
      }
      case 'i': {
        const [extension, after] = take(/^\S*/);
        this.settings.push(`$^I = ${quoted(extension)};`);
        return after;
      }
      case 'C': {
        const [options, after] = take(/^\S*/);
        this.useUnicode(options);
        return after;
      }
      case 'x':
        this.extractsIn = rest;
        return '';
      case 'V':
        this.code.push(rest.startsWith(':') ? `require Config; Config::config_vars(${quoted(rest.slice(1))});` : 'require Config; print Config::myconfig(), "  \\@INC:\\n", map "    $_\\n", @INC;');
        return '';
      default:
        this.parseFlag(letter, cluster);
        return rest;
    }
  }

  private parseFlag(letter: string, cluster: string): void {
    switch (letter) {
      case 'a':
        this.splitter ??= "' '";
        this.loop ??= 'n';
        break;
      case 'n': this.loop ??= 'n'; break;
      case 'p': this.loop = 'p'; break;
      case 'c': this.checksOnly = true; break;
      case 'g': this.settings.push('$/ = undef;'); break;
      case 'w': this.settings.push('$^W = 1;'); break;
      case 'W': case 'X': this.forcedWarnings = letter === 'W'; break;
      case 's': this.parsesSwitches = true; break;
      case 'S': this.searchesPath = true; break;
      case 'v': this.showsVersion = true; break;
      case 'h': case '?': this.showsHelp = true; break;
      case 'f': case 'U': break;
      case 'T': case 't': this.taintSwitch = letter; break;
      case 'd': case 'D': case 'u': throw new UsageError(`perl2js does not support the -${letter} switch`);
      default: throw new UsageError(`Unrecognized switch: -${cluster}  (-h will show valid options).`);
    }
  }

  private missing(message: string): never {
    throw new UsageError(message);
  }

  /** `-C` and PERL_UNICODE. */
  useUnicode(options: string): void {
    const BITS: Record<string, number> = { I: 1, O: 2, E: 4, S: 7, i: 8, o: 16, D: 24, A: 32, L: 64, a: 256 };
    const bitOf = (option: string): number => BITS[option] ?? this.missing(`Unknown Unicode option letter '${option}'.`);
    const bits = /^\d+$/.test(options) ? Number(options) : [...(options || 'SDL')].reduce((sum, option) => sum | bitOf(option), 0);
    this.settings.push(`Internals::SvREADONLY(\${^UNICODE}, 0); \${^UNICODE} = ${bits}; Internals::SvREADONLY(\${^UNICODE}, 1);`);
    const actions = ['STDIN', 'STDOUT', 'STDERR'].flatMap((handle, index) => (bits & (1 << index) ? [`binmode ${handle}, ':utf8';`] : []));
    if (bits & 24) actions.push(`\${^OPEN} = "${bits & 8 ? ':utf8' : ''}\\0${bits & 16 ? ':utf8' : ''}";`);
    if (bits & 32) actions.push('utf8::decode($_), utf8::upgrade($_) for @ARGV;');
    this.settings.push(`if (${bits & 64 ? '($ENV{LC_ALL} || $ENV{LC_CTYPE} || $ENV{LANG} || "") =~ /utf-?8/i' : 1}) { ${actions.join(' ')} }`);
  }

  /** The code to put around the program, if any. */
  wrapping(): { before: string; after: string } | undefined {
    const takeSwitches = 'while (@ARGV && $ARGV[0] =~ /^-./s) { my $switch = shift; last if $switch eq "--"; my ($name, $value) = split /=/, substr($switch, 1), 2; $name =~ tr/-/_/; *{"main::$name"} = \\($value // (my $on = 1)) }';
    const settings = [...this.settings, ...(this.parsesSwitches ? [takeSwitches] : [])];
    const before = [...(settings.length > 0 ? [`BEGIN { ${settings.join(' ')} }`] : []), ...this.uses];
    if (this.loop !== undefined) before.push('LINE: while (<>) {', ...(this.chomps ? ['chomp;'] : []), ...(this.splitter === undefined ? [] : [`our @F = split(${this.splitter});`]));
    const after = this.loop === undefined ? '' : this.loop === 'n' ? '\n;}' : '\n;} continue { print or die "-p destination: $!\\n" }';
    return before.length === 0 ? undefined : { before: `${before.join(' ')}\n`, after };
  }
}

function quoted(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}

function useStatement(letter: string, argument: string): string {
  const [, minus, module, rest] = /^(-?)([\w:]*)(.*)$/s.exec(argument) ?? [];
  if (argument === '' || (argument === '-' && letter === 'M')) throw new UsageError(`Missing argument to -${letter}${minus}.`);
  if (module === '') throw new UsageError(`Module name required with -${letter} option.`);
  if (/(?<!:):(?!:)/.test(module)) throw new UsageError(`Invalid module name ${module} with -${letter} option: contains single ':'.`);
  if (letter === 'm' && rest !== '' && rest[0] !== '=') throw new UsageError(`Can't use '${rest[0]}' after -mname.`);
  const list = rest[0] === '=' ? ` split(/,/, ${quoted(rest.slice(1))})` : letter === 'm' ? ' ()' : rest;
  return `${minus ? 'no' : 'use'} ${module}${list};`;
}

/** The switches on a program's `#!` line. */
function shebangSwitches(source: string): string[] {
  const line = /^(?:\xef\xbb\xbf)?\s*#!.*?perl\S*[ \t]+(-.*)/.exec(source.slice(0, source.indexOf('\n') + 1 || undefined))?.[1] ?? '';
  return line.replace(/\s(?:#|-\*-).*|^-\*-.*/, '').split(/\s+/).filter(Boolean);
}
