import { loadChunk } from '../core/chunks';
import { attempt, nodeFs } from './node';

const RLIMIT_STACK = 3;
const WANTED_SIZE = 2 ** 30;
/** Room for the C++ that runs beyond V8's limit, and for the kernel's guard gap. */
const MARGIN = 2 ** 21;
const NODE_SIZE = 2 ** 20;

let hasGrown = false;

/** Lets the main thread's stack grow to a gigabyte, if the system allows it. Only the pages in use take memory. */
export function growStack(): void {
  if (hasGrown || process.platform !== 'linux') return;
  hasGrown = true;
  const { callQuietly, canCallC } = loadChunk<typeof import('./libc')>('host/libc');
  if (!canCallC() || !nodeFs().existsSync('/proc/thread-self')) return;
  const [processId, , threadId] = nodeFs().readlinkSync('/proc/thread-self').split('/');
  const maps = attempt(() => nodeFs().readFileSync('/proc/self/maps', 'latin1')) ?? '';
  const found = /-(\w+) .*\n\w+-(\w+) .*\[stack\]/.exec(maps);
  if (found === null || processId !== threadId) return;
  const [below, top] = [parseInt(found[1], 16), parseInt(found[2], 16)];
  const limits = new BigUint64Array(2);
  callQuietly('int getrlimit(int, void*)', RLIMIT_STACK, limits);
  const size = Math.min(WANTED_SIZE, top - below, Number(limits[1]));
  if (size - MARGIN <= NODE_SIZE) return;
  if (limits[0] < size) limits[0] = BigInt(size);
  if (callQuietly('int setrlimit(int, void*)', RLIMIT_STACK, limits) !== 0) return;
  const isolate = callQuietly('intptr_t _ZN2v87Isolate10GetCurrentEv()');
  callQuietly('void _ZN2v87Isolate13SetStackLimitEm(intptr_t, uintptr_t)', isolate, top - size + MARGIN);
}
