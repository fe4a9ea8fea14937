import { defineConstant } from '../../../core/native';
import { globNamed } from '../../../core/symbols';
import { ForeignLibrary } from '../../../host/foreign';
import { environmentVariable } from '../../../host/process';
import { hostName, systemNames } from '../../../host/system-information';
import { ERRNO, setErrno } from '../../../io/errno';
import { isTrue, toBytes } from '../../../values/convert';
import type { Result, Value } from '../../../values/types';
import { setExports, setVersion } from '../../module-definition';
import { defineCounted, fromForeign, toForeign } from '../foreign-values';

const PACKAGE = 'Peta::FFI::Libc';
const CONSTANTS = { F_OK: 0, X_OK: 1, W_OK: 2, R_OK: 4 };

/** The functions that are called as they are: the names of the parameters, their codes, and that of the result. */
const DIRECT: Record<string, [usage: string, parameters: string, result: string]> = {
  getpid: ['', '', 'i'],
  getppid: ['', '', 'i'],
  getuid: ['', '', 'u'],
  getgid: ['', '', 'u'],
  geteuid: ['', '', 'u'],
  getegid: ['', '', 'u'],
  clock: ['', '', 'l'],
  strlen: ['string', 'p', 'L'],
  strerror: ['number', 'i', 'p'],
  abs: ['number', 'i', 'i'],
  labs: ['number', 'l', 'l'],
  sleep: ['seconds', 'u', 'u'],
  usleep: ['microseconds', 'u', 'i'],
  access: ['path, mode', 'pi', 'i'],
  unlink: ['path', 'p', 'i'],
  rmdir: ['path', 'p', 'i'],
  chmod: ['path, mode', 'pu', 'i'],
  chown: ['path, user, group', 'puu', 'i'],
};

/** It goes through `%ENV`, so that Perl, C and child processes all see one environment. */
function changeEnvironment(name: Value, change: (key: string) => void): number {
  const key = toBytes(name);
  if (!/^[^=\0]+$/.test(key)) {
    setErrno(ERRNO.EINVAL);
    return -1;
  }
  change(key);
  return 0;
}

export function install(): void {
  const libc = new ForeignLibrary(PACKAGE, undefined);
  const names = Object.keys(CONSTANTS);
  const define = (name: string, usage: string, implementation: (...values: Value[]) => Result): void => {
    names.push(name);
    defineCounted(`${PACKAGE}::${name}`, usage, implementation);
  };
  const callDirectly = (name: string, parameters: string, result: string, values: Value[]): Value =>
    fromForeign(result, libc.find(name, parameters, result)(...values.map((value, index) => (parameters[index] === 'p' ? toBytes(value, name) : toForeign(parameters[index], value)))));
  const variables = globNamed('main::ENV');

  for (const [name, value] of Object.entries(CONSTANTS)) defineConstant(PACKAGE, name, value);
  for (const [name, [usage, parameters, result]] of Object.entries(DIRECT)) define(name, usage, (...values) => callDirectly(name, parameters, result, values));
  define('mkdir', 'path, mode = 0777', (path, mode = 0o777) => callDirectly('mkdir', 'pu', 'i', [path, mode]));
  define('time', '', () => callDirectly('time', 'L', 'l', [0]));
  define('gethostname', '', hostName);
  define('uname', '', systemNames);
  define('getenv', 'name', (name) => environmentVariable(toBytes(name)));
  define('unsetenv', 'name', (name) => changeEnvironment(name, (key) => variables.hash.delete(key)));
  define('setenv', 'name, value, overwrite = 1', (name, value, overwrite = 1) =>
    changeEnvironment(name, (key) => (isTrue(overwrite) || !variables.hash.has(key)) && variables.hash.set(key, toBytes(value))),
  );
  setVersion(PACKAGE, '1.00');
  setExports(PACKAGE, { onRequest: names, tags: { all: names } });
}
