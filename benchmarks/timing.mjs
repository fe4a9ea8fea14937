import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
export const perl2js = [process.execPath, `${root}/bin/perl2js.js`];

export function timed([command, ...args], env = {}) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'latin1', timeout: 120_000, maxBuffer: Infinity, env: { PATH: process.env.PATH, ...env } });
  return { seconds: (performance.now() - started) / 1000, stdout, failure: status === 0 ? undefined : (stderr ?? 'it did not start') };
}

export const median = (numbers) => numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
