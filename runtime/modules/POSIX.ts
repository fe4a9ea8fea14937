import { defineFunction, defineSub } from '../core/native';
import { currentStash } from '../core/sites';
import { ERROR_NUMBERS } from '../io/errno-table';
import { toInteger } from '../values/convert';
import { cellOf, read } from '../values/scalar';
import type { Value } from '../values/types';
import { defineChecked } from './checked-functions';
import { defineConstants } from './constant-table';
import { exportSymbols } from './Exporter';
import { FILE_CONSTANTS } from './file-constants';
import { defineAction, loadModules, setExports, setVersion, textsOf, words } from './module-definition';
import { defineWrappers } from './POSIX/builtin-wrappers';
import { mathFunctions, notANumber } from './POSIX/math-functions';
import { C99_MATH, CONSTANTS, FOREIGN_CONSTANTS, HEADERS } from './POSIX/posix-names';
import { defineSignalClasses, SIGNAL_FUNCTIONS } from './POSIX/signal-functions';
import { defineRawStringFunctions, STRING_FUNCTIONS } from './POSIX/string-functions';
import { defineRead, SYSTEM_FUNCTIONS } from './POSIX/system-functions';
import { defineTermios } from './POSIX/terminal-settings';
import { TIME_FUNCTIONS } from './POSIX/time-functions';

const TAGS_ON_REQUEST = words('fenv_h math_h_c99 nan_payload netdb_h signal_h_si_code stdlib_h_c99 sys_resource_h sys_socket_h');
const FILE_TYPES = { S_ISBLK: 'S_IFBLK', S_ISCHR: 'S_IFCHR', S_ISDIR: 'S_IFDIR', S_ISFIFO: 'S_IFIFO', S_ISREG: 'S_IFREG' };

/** The constants that POSIX shares with Errno and Fcntl. */
function sharedConstants(names: Iterable<string>): Record<string, Value> {
  const shared: Record<string, Value> = {};
  for (const name of names) {
    const value = ERROR_NUMBERS.get(name) ?? FILE_CONSTANTS[name];
    if (value !== undefined) shared[name] = value;
  }
  return shared;
}

function defineFunctions(): string[] {
  for (const [name, type] of Object.entries(FILE_TYPES)) {
    defineFunction(`POSIX::${name}`, (mode) => (toInteger(mode) & FILE_CONSTANTS._S_IFMT) === FILE_CONSTANTS[type]);
  }
  for (const name of ['setpayload', 'setpayloadsig']) {
    defineSub(`POSIX::${name}`, (args) => cellOf(args[0]).set(notANumber(read(args[1]), name === 'setpayload')), { takesAliases: true });
  }
  defineRawStringFunctions();
  defineRead();
  defineSignalClasses();
  defineTermios();
  const checked = defineChecked('POSIX', {
    ...mathFunctions(),
    ...STRING_FUNCTIONS,
    ...SYSTEM_FUNCTIONS,
    ...TIME_FUNCTIONS,
    ...SIGNAL_FUNCTIONS,
  });
  return [...checked, ...defineWrappers(), 'read'];
}

export function install(): void {
  setVersion('POSIX', '2.23');
  loadModules('Carp', 'Fcntl');
  const tags = Object.fromEntries(Object.entries(HEADERS).map(([header, names]) => [header, words(names)]));
  tags.math_h_c99 = [...tags.math_h, ...words(C99_MATH)];
  tags.stdlib_h_c99 = [...tags.stdlib_h, 'strtold'];
  const always = new Set(Object.keys(tags).flatMap((tag) => (TAGS_ON_REQUEST.includes(tag) ? [] : tags[tag])));
  defineConstants('POSIX', { ...sharedConstants(always), ...CONSTANTS }, FOREIGN_CONSTANTS);
  const onRequest = new Set([...defineFunctions(), ...TAGS_ON_REQUEST.flatMap((tag) => tags[tag])].filter((name) => !always.has(name)));
  setExports('POSIX', { always: [...always], onRequest: [...onRequest], tags });
  // The name of a header may be given without its colon.
  defineAction('POSIX::import', (names) =>
    exportSymbols(
      'POSIX',
      currentStash(),
      textsOf(names).map((name) => name.replace(/^(?=\w+_h$)/, ':')),
    ),
  );
}
