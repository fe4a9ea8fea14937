// The command line that `ps` shows, where Node cannot set it.
import { nodeFs } from './node';
import { environment } from './process';

/** Where `arg_start` is among the fields of /proc/PID/stat that follow the command's name. */
const FIRST_ADDRESS_FIELD = 45;

let hasMovedEnvironment = false;

/** Linux shows a title that runs on from the arguments into the first environment, which must be copied away first. */
function writeExactTitle(bytes: string): void {
  const fs = nodeFs();
  const fields = fs.readFileSync('/proc/self/stat', 'latin1').replace(/^.*\) /s, '').split(' ');
  const [start, argumentsEnd, environmentStart, environmentEnd] = fields.slice(FIRST_ADDRESS_FIELD).map(Number);
  const overflows = bytes.length >= argumentsEnd - start && environmentStart === argumentsEnd;
  const memory = fs.openSync('/proc/self/mem', 'r+');
  try {
    if (overflows && !hasMovedEnvironment) {
      environment();
      Object.assign(process.env, { ...process.env });
      hasMovedEnvironment = true;
    }
    const room = (overflows ? environmentEnd : argumentsEnd) - start;
    fs.writeSync(memory, `${bytes.slice(0, room - 1)}\0`.padEnd(argumentsEnd - start, '\0'), start, 'latin1');
  } finally {
    fs.closeSync(memory);
  }
}

export function completeTitle(bytes: string): void {
  try {
    writeExactTitle(bytes);
  } catch {
    // Without /proc, or after a change of user, Node's title has to do.
  }
}
