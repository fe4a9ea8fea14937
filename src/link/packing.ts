import zlib from 'node:zlib';

/** What goes into the archive: plain text, or with `size`, that many bytes deflated and in Base64. */
export interface Entry {
  readonly text: string;
  readonly size?: number;
}

/** The higher levels take twice as long to save a twentieth. */
const LEVEL = 4;

export function pack(bytes: string | Buffer): Entry {
  return { text: zlib.deflateRawSync(typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes, { level: LEVEL }).toString('base64'), size: bytes.length };
}
