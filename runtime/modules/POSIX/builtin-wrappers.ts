// The functions that are Perl's builtins under another name, and those that POSIX refuses.
import { die } from '../../core/errors';
import { evalString } from '../../core/eval-string';
import { defineSub } from '../../core/native';
import type { Code } from '../../values/code';
import { retain } from '../../values/lifetime';
import { SCALAR } from '../../values/types';
import { checkArity } from '../checked-functions';
import { words } from '../module-definition';

const SAME_AS_BUILTIN = `abs(x) alarm(seconds) atan2(x,y) chdir(directory) chmod(mode,filename) chown(uid,gid,filename) closedir(dirhandle)
  cos(x) exit(status) exp(x) fcntl(filehandle,cmd,arg) fork() getc(handle) getgrgid(gid) getgrnam(name) getlogin() getpgrp() getppid()
  getpwnam(name) getpwuid(uid) gmtime(time) link(oldfilename,newfilename) localtime(time) log(x) mkdir(directoryname,mode)
  readdir(dirhandle) rename(oldfilename,newfilename) rewinddir(dirhandle) rmdir(directoryname) sin(x) sqrt(x) stat(filename)
  system(command) time() umask(mask) unlink(filename) wait() waitpid(pid,options)`;

/** Perl code, compiled at the first call. */
const BODIES: Record<string, string> = {
  'assert(expr)': 'if (!$_[0]) { require Carp; Carp::croak("Assertion failed") }',
  'errno()': '$! + 0',
  'getchar()': 'CORE::getc STDIN',
  'getegid()': '$) + 0',
  'getenv(name)': '$ENV{ $_[0] }',
  'geteuid()': '$> + 0',
  'getgid()': '$( + 0',
  'getgroups()': 'my %seen; grep { !$seen{$_}++ } split " ", $)',
  'getpid()': '$$',
  'gets()': 'scalar <STDIN>',
  'getuid()': '$< + 0',
  'isatty(filehandle)': '-t $_[0]',
  'kill(pid, sig)': 'CORE::kill $_[1], $_[0]',
  'opendir(directory)': 'my $handle; CORE::opendir($handle, $_[0]) ? $handle : undef',
  'perror(...)': 'print STDERR "@_: " if @_; print STDERR "$!\\n"',
  'printf(pattern, args...)': 'CORE::printf STDOUT @_',
  'raise(sig)': 'CORE::kill $_[0], $$',
  'remove(filename)': '-d $_[0] ? CORE::rmdir $_[0] : CORE::unlink $_[0]',
  'rewind(filehandle)': 'CORE::seek $_[0], 0, 0',
  'sleep(seconds)': '$_[0] - CORE::sleep $_[0]',
  'sprintf(pattern, args...)': 'CORE::sprintf shift, @_',
  'utime(filename, atime, mtime)': 'CORE::utime $_[1], $_[2], $_[0]',
};

/** The advice for each function that only makes sense in C. */
const REFUSALS: Record<string, string> = {
  'C-specific, stopped': `atof atoi atol calloc execl execle execlp execv execve execvp free malloc offsetof realloc strpbrk strspn strtok
    vfprintf vprintf vsprintf L_tmpnam mbstowcs wcstombs`,
  'not supplied': 'bsearch',
  "not supplied; refer to Perl's srand documentation": 'srand',
  "non-portable, use Perl's rand instead": 'rand',
  'use File::Temp instead': 'tmpnam',
};

const PERL_EQUIVALENTS: Record<string, string> = {
  'END {}': 'atexit', '/, % and int': 'div ldiv', printf: 'fprintf', print: 'fputc fputs fwrite putc putchar puts', read: 'fread',
  open: 'freopen', '<> and regular expressions': 'fscanf scanf', abs: 'labs', die: 'longjmp siglongjmp', 'index()': 'memchr strchr',
  eq: 'memcmp strcmp strncmp', '=': 'memcpy memmove strcpy strncpy', x: 'memset', sort: 'qsort', 'eval {}': 'setjmp sigsetjmp',
  'regular expressions': 'sscanf strcspn', '.=': 'strcat strncat', length: 'strlen', 'rindex()': 'strrchr',
};

const METHOD_EQUIVALENTS = `clearerr=Handle::clearerr fclose=Handle::close fdopen=Handle::new_from_fd feof=Handle::eof ferror=Handle::error
  fflush=Handle::flush fgetc=Handle::getc fgetpos=Seekable::getpos fgets=Handle::gets fileno=Handle::fileno fopen=File::open
  fseek=Seekable::seek fsetpos=Seekable::setpos fsync=Handle::sync ftell=Seekable::tell setbuf=Handle::setbuf setvbuf=Handle::setvbuf
  tmpfile=File::new_tmpfile ungetc=Handle::ungetc`;

function defineWrapper(signature: string, source: string): string {
  const name = signature.split('(')[0];
  let code: Code | undefined;
  defineSub(`POSIX::${name}`, (args, context) => {
    checkArity(`POSIX::${signature}`, args.length);
    code ??= retain(evalString(`package POSIX; no strict; no warnings; sub { ${source} }`, SCALAR) as Code);
    return code.body(args, context);
  }, { takesAliases: true });
  return name;
}

function refuse(name: string, advice: string): string {
  defineSub(`POSIX::${name}`, () => die(`Unimplemented: POSIX::${name}(): ${advice}`));
  return name;
}

/** Gives the names. */
export function defineWrappers(): string[] {
  const builtinCall = (signature: string): string => {
    const [name, ...parameters] = signature.match(/\w+/g) ?? [''];
    return `CORE::${name}(${parameters.map((_parameter, index) => `$_[${index}]`).join(', ')})`;
  };
  return [
    ...words(SAME_AS_BUILTIN).map((signature) => defineWrapper(signature.replaceAll(',', ', '), builtinCall(signature))),
    ...Object.entries(BODIES).map(([signature, source]) => defineWrapper(signature, source)),
    ...Object.entries(REFUSALS).flatMap(([advice, names]) => words(names).map((name) => refuse(name, advice))),
    ...Object.entries(PERL_EQUIVALENTS).flatMap(([better, names]) =>
      words(names).map((name) => refuse(name, `C-specific: use ${better} instead`)),
    ),
    ...words(METHOD_EQUIVALENTS).map((pair) => refuse(pair.split('=')[0], `Use method IO::${pair.split('=')[1]}() instead`)),
  ];
}
