// Signal handlers run between operations: when a loop's ticks run out, and when a system call is interrupted.
import { interpreter } from '../core/interpreter';

const TICKS_WHEN_IDLE = 2 ** 30 - 1;
const TICKS_WHEN_WATCHING = 200;

/** signals.ts sets `dispatch` when the program first installs a handler. */
export const signalWatch: { dispatch: (() => void) | undefined; catchesAlarm: boolean } = { dispatch: undefined, catchesAlarm: false };

export function pollSignals(): void {
  interpreter.ticks = signalWatch.dispatch === undefined ? TICKS_WHEN_IDLE : TICKS_WHEN_WATCHING;
  signalWatch.dispatch?.();
}
