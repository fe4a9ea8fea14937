import { nodeCrypto } from './node';

/** `algorithm` is OpenSSL's name for it. */
export function nativeDigest(algorithm: string, bytes: string): string {
  return nodeCrypto().createHash(algorithm).update(bytes, 'latin1').digest('binary');
}
