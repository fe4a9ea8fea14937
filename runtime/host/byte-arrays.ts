// Byte strings to and from typed arrays, at the speed of a memory copy.

export function byteString(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('latin1');
}

export function byteArray(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}
