// Perl code sees the open flags of Linux on x86-64 everywhere. Node takes the system's own, where the same bits mean
// other things: Linux's O_CREAT is "delete on close" on Windows, and its O_APPEND is O_TRUNC on macOS.

export const OPEN_FLAGS = {
  WRONLY: 1, RDWR: 2, CREAT: 0o100, EXCL: 0o200, NOCTTY: 0o400, TRUNC: 0o1000, APPEND: 0o2000,
  NONBLOCK: 0o4000, SYNC: 0o4010000, DSYNC: 0o10000, DIRECT: 0o40000, DIRECTORY: 0o200000,
  NOFOLLOW: 0o400000, NOATIME: 0o1000000,
} as const;

const [O_LARGEFILE, O_CLOEXEC] = [0o100000, 0o2000000];
/** Node sets the first two by itself. The rest change nothing that a program can see on a system that lacks them. */
const DISPENSABLE =
  O_LARGEFILE | O_CLOEXEC | OPEN_FLAGS.NOCTTY | OPEN_FLAGS.NONBLOCK | OPEN_FLAGS.DIRECT | OPEN_FLAGS.NOATIME;

const NAMED_FLAGS = Object.entries(OPEN_FLAGS).map(([name, bits]) => [`O_${name}`, bits] as const);

/** The flags for `fs.openSync`; undefined if this system has no way to do what one of them asks. */
export function nodeOpenFlags(flags: number, nodeConstants: Partial<Record<string, number>>): number | undefined {
  let translated = 0;
  let rest = flags;
  for (const [name, bits] of NAMED_FLAGS) {
    const nodeBits = (rest & bits) === bits ? nodeConstants[name] : undefined;
    if (nodeBits === undefined) continue;
    translated |= nodeBits;
    rest &= ~bits;
  }
  rest &= ~DISPENSABLE;
  // Node has no names for some of Linux's flags, such as O_TMPFILE and O_PATH.
  return rest === 0 || process.platform === 'linux' ? translated | rest : undefined;
}
