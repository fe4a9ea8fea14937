// `p` and `P`. JavaScript strings have no address, so a packed pointer is a number that only `unpack` can follow.
import { unsupported } from '../../core/errors';

const FIRST_ADDRESS = 0x7f00_0000_0000;
const ADDRESS_STEP = 16;
const targets: string[] = [];
const addresses = new Map<string, number>();

export function pointerTo(bytes: string): number {
  if (!addresses.has(bytes)) addresses.set(bytes, FIRST_ADDRESS + ADDRESS_STEP * (targets.push(bytes) - 1));
  return addresses.get(bytes) as number;
}

export function followPointer(address: number): string {
  return targets[(address - FIRST_ADDRESS) / ADDRESS_STEP] ?? unsupported('unpacking a pointer that pack did not make');
}
