// What starting a program needs of the host.
import { isAscii } from '../values/utf8';
import { nodeFs, nodeZlib } from './node';

/** The process's arguments after node's own, as bytes. Node decodes them as UTF-8, which loses any other bytes. */
export function rawArguments(): string[] {
  const decoded = process.argv.slice(1);
  if (decoded.every(isAscii)) return decoded;
  const encoded = decoded.map((text) => Buffer.from(text).toString('latin1'));
  if (!decoded.some((text) => text.includes('\ufffd')) || !nodeFs().existsSync('/proc/self/cmdline')) return encoded;
  const original = nodeFs().readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1);
  return [encoded[0], ...original.slice(original.length - decoded.length + 1)];
}

export function commandLine(): { script: string; realScript: string; args: string[] } {
  const [script = '-', ...args] = rawArguments();
  return { script, realScript: require.main?.filename ?? process.argv[1] ?? script, args };
}

export function inflateBase64(text: string, size: number): Buffer {
  return nodeZlib().inflateRawSync(Buffer.from(text, 'base64'), { chunkSize: size + 64 });
}

/** Whether node was given options, without which no inspector is attached at the start. */
export function hasNodeOptions(): boolean {
  return process.execArgv.length > 0 || process.env.NODE_OPTIONS !== undefined;
}
