export function toBase64(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('base64');
}

export function fromBase64(digits: string): string {
  return Buffer.from(digits, 'base64').toString('latin1');
}
