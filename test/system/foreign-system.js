// Preloaded into a bundle, makes Node's `fs` and `os` behave as on the system that FOREIGN_SYSTEM names:
// `openSync` reads its flags by that system's <fcntl.h>, and errors carry that system's numbers.
const fs = require('node:fs');
const Module = require('node:module');
const os = require('node:os');

const ACCESS = { O_RDONLY: 0, O_WRONLY: 1, O_RDWR: 2 };
const SYSTEMS = {
  darwin: {
    flags: {
      ...{ O_NONBLOCK: 0x4, O_APPEND: 0x8, O_SYNC: 0x80, O_NOFOLLOW: 0x100, O_CREAT: 0x200, O_TRUNC: 0x400 },
      ...{ O_EXCL: 0x800, O_NOCTTY: 0x20000, O_DIRECTORY: 0x100000, O_DSYNC: 0x400000 },
    },
    errors: { ENOENT: 2, EEXIST: 17, ENOTDIR: 20, ELOOP: 62, ENOTEMPTY: 66, EDQUOT: 69 },
  },
  win32: {
    flags: { O_APPEND: 0x8, O_CREAT: 0x100, O_TRUNC: 0x200, O_EXCL: 0x400 },
    // These are libuv's own numbers.
    errors: { ENOENT: 4058, EEXIST: 4075, ELOOP: 4067, ENOTEMPTY: 4051 },
  },
};

const platform = process.env.FOREIGN_SYSTEM;
const { flags, errors } = SYSTEMS[platform];

function openSync(path, foreignFlags, mode) {
  if (path === 'over-quota') {
    // Node has no code for EDQUOT, and on Windows no number either.
    const [code, errno] = platform === 'win32' ? ['UNKNOWN', -4094] : ['Unknown system error -69', -errors.EDQUOT];
    throw Object.assign(new Error(code), { code, errno });
  }
  let [own, rest] = [foreignFlags & 3, foreignFlags & ~3];
  for (const [name, bit] of Object.entries(flags)) {
    if ((rest & bit) !== 0) [own, rest] = [own | fs.constants[name], rest & ~bit];
  }
  if (rest !== 0) throw new Error(`flags that Node does not offer on ${platform}: 0x${rest.toString(16)}`);
  return fs.openSync(path, own, mode);
}

const renumbering = (call) => (...args) => {
  try {
    return call(...args);
  } catch (thrown) {
    if (thrown.code in errors) thrown.errno = -errors[thrown.code];
    throw thrown;
  }
};

const calls = Object.entries({ openSync, mkdirSync: fs.mkdirSync, rmdirSync: fs.rmdirSync, statSync: fs.statSync });
const standIns = {
  'node:fs': {
    ...fs,
    ...Object.fromEntries(calls.map(([name, call]) => [name, renumbering(call)])),
    constants: { ...ACCESS, ...flags },
  },
  'node:os': { ...os, constants: { ...os.constants, errno: errors } },
};

const load = Module.prototype.require;
Module.prototype.require = function (name) {
  return standIns[name] ?? load.call(this, name);
};
Object.defineProperty(process, 'platform', { value: platform });
