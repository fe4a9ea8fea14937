// What JavaScript's own exceptions say as Perl errors: a limit of the engine, or a fault of perl2js.
import { environmentVariable, nativeAccess } from '../host/process';
import { limitMessage } from './limits';

function describeLimit({ message }: Error): string | undefined {
  if (message.includes('call stack')) return 'Deep recursion exhausted the stack';
  if (/Invalid (?:string length|count)|string longer than/.test(message)) {
    return 'Out of memory: a string is longer than the limit of 2**29 - 24 characters';
  }
  if (/Invalid (?:\w+ )*length|allocation failed|maximum size/.test(message)) {
    return 'Out of memory: a string, list or hash is over the size limit';
  }
  return /BigInt (?:size|too big)|Too many distinct/.test(message) ? message : undefined;
}

/** The message for an exception that tells of one of the engine's limits. */
export function engineLimitIn(thrown: unknown): string | undefined {
  const code = (thrown as NodeJS.ErrnoException | undefined)?.code;
  if (!(thrown instanceof RangeError) && code !== 'ERR_STRING_TOO_LONG') return undefined;
  const limit = describeLimit(thrown as Error);
  if (limit !== undefined) return limitMessage(limit);
  return nativeAccess.guest === undefined ? undefined : (thrown as Error).message;
}

/**
 * The message for any other JavaScript exception. There is none in an embedded interpreter, where the exception may be
 * the host's own and goes back to it, or for someone who has asked to see its stack.
 */
export function faultIn(thrown: unknown): string | undefined {
  if (!(thrown instanceof Error) || nativeAccess.guest !== undefined) return undefined;
  if (environmentVariable('PERL2JS_STACK_TRACE')) return undefined;
  return `Internal error of perl2js (${thrown.name}: ${thrown.message}; PERL2JS_STACK_TRACE=1 shows where)`;
}
