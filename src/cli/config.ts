// perl2js.config.json: the options of `build`, for a project to keep.
import fs from 'node:fs';
import path from 'node:path';
import type { BuildOptions } from '../api';
import { CommandFailure } from './failure';
import { PARALLEL_COUNTS } from './parallel-options';

export const CONFIG_FILE = 'perl2js.config.json';
export const SOURCE_MAP_PLACES = ['external', 'inline', 'none'] as const;

export const TARGETS = ['node', 'browser'] as const;

export type Config = Partial<BuildOptions>;

type Rule = [expected: string, test: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const TEXT: Rule = ['a string', isText];
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const TEXTS: Rule = ['an array of strings', (value) => Array.isArray(value) && value.every(isText)];

const RULES: Record<keyof Config, Rule> = {
  program: TEXT,
  output: TEXT,
  includePath: TEXTS,
  include: TEXTS,
  exclude: TEXTS,
  assets: TEXTS,
  sourceMap: [`one of ${SOURCE_MAP_PLACES.join(', ')}`, (value) => SOURCE_MAP_PLACES.some((place) => place === value)],
  optimize: FLAG,
  ignoreTaint: FLAG,
  library: FLAG,
  target: [`one of ${TARGETS.join(', ')}`, (value) => TARGETS.some((target) => target === value)],
  parallel: FLAG,
  parallelReport: FLAG,
  ...PARALLEL_COUNTS,
};

function parse(file: string): unknown {
  try {
    const bytes = fs.readFileSync(file);
    // Windows PowerShell writes UTF-16. The decoder drops the byte-order mark.
    return JSON.parse(new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8', { fatal: true }).decode(bytes));
  } catch (thrown) {
    throw new CommandFailure(`${file}: ${(thrown as Error).message.replace(/\s+/g, ' ')}`, 2);
  }
}

export function checkConfig(config: object, file: string): void {
  for (const [key, value] of Object.entries(config)) {
    if (!Object.hasOwn(RULES, key)) throw new CommandFailure(`${file}: unknown key "${key}"; the keys are ${Object.keys(RULES).join(', ')}`, 2);
    const [expected, test] = RULES[key as keyof Config];
    if (value !== undefined && !test(value)) throw new CommandFailure(`${file}: "${key}" must be ${expected}, not ${JSON.stringify(value)}`, 2);
  }
}

/** The named file, or else the one in the current folder if there is one. Its paths are relative to its own folder. */
export function readConfig(named: string | undefined): Config {
  const file = named ?? CONFIG_FILE;
  if (named === undefined && !fs.existsSync(file)) return {};
  const parsed = parse(file);
  if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed)) throw new CommandFailure(`${file} must hold an object`, 2);
  checkConfig(parsed, file);
  const config = parsed as Config;
  const beside = (written: string): string => (path.isAbsolute(written) ? written : path.join(path.dirname(file), written));
  const { program, output, includePath, assets } = config;
  return { ...config, program: config.library && !program?.endsWith('.pm') ? program : program && beside(program), output: output && beside(output), includePath: includePath?.map(beside), assets: assets?.map(beside) };
}
