import { warnByDefault } from '../core/warnings';
import { environment, environmentVariable, setEnvironmentVariable } from '../host/process';
import { toText } from '../values/convert';
import type { HashMagic } from '../values/hash';
import type { Value } from '../values/types';
import { encodeUtf8 } from '../values/utf8';
import { fitsInBytes } from '../values/wide-string';

/** A string as the system holds it. Pass `role` to warn of wide characters. */
export function environmentBytes(value: Value, role?: string): string {
  const text = toText(value);
  if (fitsInBytes(text)) return text;
  if (role !== undefined) warnByDefault('utf8', `Wide character in ${role}`);
  return encodeUtf8(text);
}

/** `%ENV`. */
export class EnvironmentMagic implements HashMagic {
  readonly survivesLocal = true;
  /** The values that the environment cannot hold as they are: undef, and strings with a NUL. */
  private readonly inexact = new Map<string, string | undefined>();
  private names: Iterator<string, undefined> | undefined = undefined;

  get(key: Value): Value {
    const name = environmentBytes(key);
    return this.inexact.has(name) ? this.inexact.get(name) : environmentVariable(name);
  }

  set(key: Value, value: Value): void {
    const [name, bytes] = [environmentBytes(key, 'setenv key'), environmentBytes(value, 'setenv')];
    if (value === undefined || bytes.includes('\0')) this.inexact.set(name, value === undefined ? undefined : bytes);
    else this.inexact.delete(name);
    setEnvironmentVariable(name, bytes.split('\0')[0]);
  }

  has(key: Value): boolean {
    return environmentVariable(environmentBytes(key)) !== undefined;
  }

  delete(key: Value): Value {
    const [name, value] = [environmentBytes(key), this.get(key)];
    this.inexact.delete(name);
    setEnvironmentVariable(name, undefined);
    return value;
  }

  clear(): void {
    for (const name of [...environment().keys()]) this.delete(name);
  }

  size(): number {
    return environment().size;
  }

  nextKey(): Value {
    return (this.names ??= [...environment().keys()].values()).next().value ?? (this.names = undefined);
  }

  resetIterator(): void {
    this.names = undefined;
  }
}
