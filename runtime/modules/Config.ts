// %Config describes perl2js itself: a 64-bit perl without threads or a C compiler.
import { die } from '../core/errors';
import { evalBlock } from '../core/eval';
import { defineFunction } from '../core/native';
import { globNamed } from '../core/symbols';
import { platformName } from '../host/process';
import { machineName, systemNames, systemRelease } from '../host/system-information';
import { print, selectedHandle } from '../io/print';
import { signalNumbers } from '../io/signal-hash';
import { toText } from '../values/convert';
import type { Value } from '../values/types';
import { rareSettings } from './Config/rare-settings';
import { setExports, setVersion, variable, words } from './module-definition';
import { namesMatching } from './perl-patterns';

const [REVISION, VERSION, SUBVERSION] = ['5', '42', '0'];

const PRESENT = `access acosh alarm asinh atanh cbrt chown chroot copysign crypt ctermid cuserid difftime dirfd double_has_inf double_has_nan
  double_has_negative_zero double_has_subnormals double_style_ieee dup2 endgrent endhent endnent endpent endpwent endsent erf erfc exp2
  expm1 fchdir fchmod fchown fcntl fcntl_can_lock fdim fegetround flock fma fmax fmin fork fpathconf fpclassify fsync futimes getaddrinfo
  getcwd getgrent getgrps gethbyaddr gethbyname gethent gethname getitimer getlogin getnameinfo getnbyaddr getnbyname getnent getpbyname
  getpbynumber getpent getpgid getpgrp getppid getprior getpwent getsbyname getsbyport getsent gettimeod hypot ilogb inetaton inetntop
  inetpton isfinite isinf isnan isnormal j0 killpg lchown lgamma link llrint llround locconv log1p log2 logb lrint lround lstat mblen
  mbtowc mkdir mkfifo mkstemp mktime msg msgctl msgget msgrcv msgsnd nan nanosleep nearbyint nextafter nice nl_langinfo pathconf pause pipe
  poll pwgecos pwpasswd quad readdir readlink remainder remquo rename rewinddir rint rmdir round scalbn seekdir select sem semctl
  semctl_semun semget semop setegid seteuid setgrent setgrps setitimer setlocale setpgid setpgrp setprior setpwent setresgid setresuid setsid
  shm shmat shmctl shmdt shmget sigaction signbit sigprocmask socket sockpair statblks strcoll strerror strftime strtod strtol strtoul
  strxfrm symlink syscall sysconf system tcgetpgrp tcsetpgrp telldir tgamma times trunc truncate tzname ualarm umask uname usleep
  waitpid wctomb`;

const ABSENT = `d_longdbl d_pseudofork d_nv_preserves_uv d_vfork useithreads usethreads usemultiplicity uselongdouble usequadmath usedl
  usedevel usecrosscompile usefaststdio userelocatableinc usesitecustomize ebcdic dont_use_nlink`;

const EXTENSIONS = `B Compress/Raw/Zlib Cwd Data/Dumper Digest/MD5 Digest/SHA Encode Errno Fcntl File/Glob Filter/Util/Call Hash/Util
  Hash/Util/FieldHash I18N/Langinfo IO List/Util MIME/Base64 POSIX PerlIO/encoding PerlIO/scalar Socket Storable Sys/Hostname Time/HiRes
  Time/Piece Unicode/Normalize attributes mro re`;

const FIXED = `_a=.a _exe= _o=.o exe_ext= lib_ext=.a obj_ext=.o so=so dlext=so dlsrc=dl_none.xs cc= ccflags= ccflags_nolargefiles= cppflags=
  ld= ldflags= ldflags_nolargefiles= libs= libs_nolargefiles= libswanted_nolargefiles= libpth= optimize= gccversion= dynamic_ext= config_args=
  byteorder=12345678 charbits=8 charsize=1 shortsize=2 intsize=4 longsize=8 longlongsize=8 ptrsize=8 sizesize=8 lseeksize=8 alignbytes=8
  i8size=1 i16size=2 i32size=4 i64size=8 u8size=1 u16size=2 u32size=4 u64size=8 uidsize=4 gidsize=4 ivsize=8 ivtype=long uvsize=8
  nvsize=8 nvtype=double doublesize=8 doublekind=3 nvmantbits=52 doublemantbits=52 nv_preserves_uv_bits=53 quadkind=2 quadtype=long
  randbits=48 randfunc=drand48 ivdformat="ld" uvuformat="lu" nvgformat="g" nveformat="e" nvfformat="f" path_sep=: sh=/bin/sh
  startsh=#!/bin/sh sharpbang=#! package=perl5 spackage=Perl5 baserev=5.0 taint_support= usemymalloc=n useshrplib=false
  use64bitint=define use64bitall=define uselargefiles=define useperlio=define fflushNULL=define i_pwd=define i_grp=define
  i_fcntl=define i_termios=define i_langinfo=define i_locale=define i_poll=define i_sysun=define afs=false afsroot=/afs
  PERL_CONFIG_SH=true CONFIG=true`;

type Settings = Record<string, string | undefined>;

function signalSettings(): Settings {
  const [names, numbers] = [[...signalNumbers().keys()], [...signalNumbers().values()]];
  return {
    sig_name: `${names.join(' ')} `,
    sig_num: `${numbers.join(' ')} `,
    sig_name_init: `${names.map((name) => `"${name}", `).join('')}0`,
    sig_num_init: `${numbers.join(', ')}, 0`,
    sig_count: `${Math.max(...numbers) + 1}`,
    sig_size: `${names.length}`,
  };
}

/** The folders of an installed perl, where `@INC` has them. */
function librarySettings(): Settings {
  const folders = globNamed('main::INC').array.values().filter((entry) => typeof entry === 'string');
  const patterns = {
    privlib: /^\/usr\/(?:share\/perl\/[\d.]+|share\/perl5\/core_perl|(?:local\/)?lib\/perl5\/[\d.]+)$/,
    archlib: /^\/usr\/lib\/[\w-]+\/perl\/[\d.]+$/,
    sitelib: /^\/usr\/local\/share\/perl\/[\d.]+$/,
    sitearch: /^\/usr\/local\/lib\/[\w-]+\/perl\/[\d.]+$/,
    vendorlib: /^\/usr\/share\/perl5$/,
    vendorarch: /^\/usr\/lib\/[\w-]+\/perl5\/[\d.]+$/,
  };
  const found = Object.entries(patterns).map(([name, pattern]) => [name, folders.find((folder) => pattern.test(folder)) ?? '']);
  return Object.fromEntries(found.flatMap(([name, folder]) => [[name, folder], [`${name}exp`, folder], [`install${name}`, folder]]));
}

function buildSettings(): Settings {
  const perlPath = toText(variable('main::\x18'));
  const version = `${REVISION}.${VERSION}.${SUBVERSION}`;
  const extensions = words(EXTENSIONS).join(' ');
  return {
    PERL_REVISION: REVISION,
    PERL_VERSION: VERSION,
    PERL_SUBVERSION: SUBVERSION,
    PATCHLEVEL: VERSION,
    SUBVERSION,
    PERL_API_REVISION: REVISION,
    PERL_API_VERSION: VERSION,
    PERL_API_SUBVERSION: SUBVERSION,
    revision: REVISION,
    patchlevel: VERSION,
    subversion: SUBVERSION,
    version,
    api_revision: REVISION,
    api_version: VERSION,
    api_subversion: SUBVERSION,
    api_versionstring: version,
    version_patchlevel_string: `version ${VERSION} subversion ${SUBVERSION}`,
    inc_version_list: '',
    osname: platformName,
    osvers: systemRelease(),
    archname: `${machineName()}-${platformName}`,
    myarchname: `${machineName()}-${platformName}`,
    myuname: systemNames().join(' ').toLowerCase(),
    uvtype: 'unsigned long',
    nv_overflows_integers_at: `${2 ** 53}`,
    perlpath: perlPath,
    perl5: perlPath,
    startperl: `#!${perlPath}`,
    bin: perlPath.replace(/\/[^/]*$/, ''),
    installbin: perlPath.replace(/\/[^/]*$/, ''),
    binexp: perlPath.replace(/\/[^/]*$/, ''),
    extensions,
    static_ext: extensions,
    known_extensions: extensions,
  };
}

/** In the order in which they are worked out. Most programs ask for a few features, and so need only the first. */
const GROUPS: (() => Settings)[] = [
  () => Object.fromEntries([...words(PRESENT).map((name) => [`d_${name}`, 'define']), ...words(ABSENT).map((name) => [name, undefined])]),
  () => Object.fromEntries(words(FIXED).map((pair) => pair.split('='))),
  signalSettings,
  buildSettings,
  librarySettings,
  rareSettings,
];
const groups: Settings[] = [];

const groupAt = (index: number): Settings => (groups[index] ??= GROUPS[index]());
const groupWith = (name: string): Settings | undefined => groups[GROUPS.findIndex((_make, index) => Object.hasOwn(groupAt(index), name))];
const setting = (name: string): string | undefined => groupWith(name)?.[name];
const allNames = (): string[] => GROUPS.flatMap((_make, index) => Object.keys(groupAt(index))).sort();
const assignment = (name: string): string => `${name}='${setting(name) ?? 'undef'}'`;

/** A pattern with a mistake in it matches nothing. */
const matchingNames = (pattern: string): string[] =>
  evalBlock(() => namesMatching(`^(?:${pattern})$`, allNames())) ?? [];

/** A leading colon leaves out the name, and a trailing one the line end. */
function describeQuery(query: string): string {
  const [, noName, pattern, noEnd] = /^(:?)(.*?)(:?)$/s.exec(query) ?? [];
  const ending = noEnd ? ' ' : ';\n';
  const lines = /\W/.test(pattern)
    ? matchingNames(pattern).map(assignment)
    : [groupWith(pattern) !== undefined ? assignment(pattern) : `${pattern}='UNKNOWN'`];
  return (lines.length === 0 ? [`${pattern}: not found`] : lines)
    .map((line) => (noName ? line.replace(/^\w+=/, '') : line) + ending)
    .join('');
}

function summary(): string {
  const lines = words('osname osvers archname useithreads use64bitint uselongdouble ivsize nvsize byteorder').map(
    (name) => `    ${name}=${setting(name) ?? 'undef'}\n`,
  );
  return `Summary of my perl5 (revision ${REVISION} version ${VERSION} subversion ${SUBVERSION}) configuration:\n\n  Platform:\n${lines.join('')}\n`;
}

export function install(): void {
  setVersion('Config', '5.042000');
  let names: Iterator<string, undefined> | undefined;
  const refuse = (): never => die('%Config::Config is read-only\n');
  globNamed('Config::Config').hash.magic = {
    get: (name) => setting(toText(name)),
    has: (name) => groupWith(toText(name)) !== undefined,
    set: refuse,
    delete: refuse,
    clear: refuse,
    resetIterator: () => (names = undefined),
    nextKey: () => (names ??= allNames().values()).next().value ?? (names = undefined),
  };
  const functions: Record<string, (...values: Value[]) => Value | Value[]> = {
    myconfig: summary,
    config_sh: () => allNames().map((name) => `${assignment(name)}\n`).join(''),
    config_re: (pattern) => matchingNames(toText(pattern)).map(assignment),
    config_vars: (...queries) => print(selectedHandle(), [queries.map((query) => describeQuery(toText(query))).join('')]),
    bincompat_options: () => words('PERLIO_LAYERS USE_64_BIT_ALL USE_64_BIT_INT USE_LARGE_FILES USE_PERLIO'),
    non_bincompat_options: () => [],
    local_patches: () => [],
    header_files: () => [],
    compile_date: () => undefined,
  };
  for (const [name, implementation] of Object.entries(functions)) defineFunction(`Config::${name}`, implementation);
  setExports('Config', { always: ['%Config'], onRequest: Object.keys(functions) });
}
