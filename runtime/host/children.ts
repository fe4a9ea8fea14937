// Starting other programs, and the identity of this process. A failure gives -1 and sets errno.
import { setErrno } from '../io/errno';
import { callC, callQuietly, cStringArray, fixedBuffer } from './libc';
import { environment } from './process';

const FILE_ACTIONS_SIZE = 128;

const cEnvironment = (): Buffer => cStringArray([...environment()].map(([name, value]) => `${name}=${value}`));

/** `redirections` are pairs: a descriptor of ours, and the number that it has in the child. */
export function spawnProgram(path: string, args: string[], redirections: [number, number][]): number {
  const actions = fixedBuffer(FILE_ACTIONS_SIZE);
  const child = new Int32Array(1);
  callQuietly('int posix_spawn_file_actions_init(void*)', actions);
  for (const [from, to] of redirections) callQuietly('int posix_spawn_file_actions_adddup2(void*, int, int)', actions, from, to);
  const error = callQuietly(
    'int posix_spawn(void*, void*, void*, void*, void*, void*)',
    child,
    path,
    actions,
    null,
    cStringArray(args),
    cEnvironment(),
  );
  callQuietly('int posix_spawn_file_actions_destroy(void*)', actions);
  if (error !== 0) setErrno(error);
  return error === 0 ? child[0] : -1;
}

export function executeProgram(path: string, args: string[]): number {
  return callC('int execve(void*, void*, void*)', path, cStringArray(args), cEnvironment());
}

export function waitForChild(processId: number, flags: number): { child: number; status: number } {
  const status = new Int32Array(1);
  return { child: callC('int waitpid(int, void*, int)', processId, status, flags), status: status[0] };
}

export const parentProcessId = (): number => process.ppid;
export const processGroupOf = (processId: number): number => callC('int getpgid(int)', processId);
export const setProcessGroupOf = (processId: number, group: number): number => callC('int setpgid(int, int)', processId, group);
export const priorityOf = (which: number, who: number): number => callC('int getpriority(int, int)', which, who);
export const setPriorityOf = (which: number, who: number, value: number): number =>
  callC('int setpriority(int, int, int)', which, who, value);

/** -1 leaves an id as it is. */
export function setIds(kind: 'uid' | 'gid', real: number, effective: number): number {
  return callC(`int setres${kind}(int, int, int)`, real, effective, -1);
}

export function setSupplementaryGroups(groups: number[]): number {
  return callC('int setgroups(size_t, void*)', groups.length, Uint32Array.from(groups));
}
