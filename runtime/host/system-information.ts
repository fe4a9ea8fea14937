import { nodeOs } from './node';

export const machineName = (): string => nodeOs().machine();
export const systemRelease = (): string => nodeOs().release();
export const hostName = (): string => nodeOs().hostname();

/** The fields of uname(2). */
export function systemNames(): string[] {
  return [nodeOs().type(), hostName(), systemRelease(), nodeOs().version(), machineName()];
}
