// `perl2js map`: from places in a bundle to places in the Perl source.
import fs from 'node:fs';
import path from 'node:path';
import { SourceMapConsumer } from 'source-map';
import { RUNTIME_SOURCE } from '../../runtime/bundle/archive';
import { subNameOf } from '../emit/names';
import { CommandFailure } from './failure';

/** Lines and columns start at 1, as in a stack trace. */
type Lookup = (line: number, column: number) => { source: string; line: number; column: number } | undefined;

interface Profile {
  nodes: { callFrame: { functionName: string; url: string; lineNumber: number; columnNumber: number }; positionTicks?: { line: number }[] }[];
}

const END_OF_LINE = 2 ** 30;

function read(file: string): string {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    throw new CommandFailure(`cannot read ${file}`, 2);
  }
}

function mapOf(bundle: string): string {
  const text = read(bundle).trimEnd();
  const url = /^\/\/# sourceMappingURL=(.*)/.exec(text.slice(text.lastIndexOf('\n') + 1))?.[1];
  if (url === undefined) throw new CommandFailure(`${bundle} has no source map`, 2);
  return url.startsWith('data:') ? Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString() : read(path.join(path.dirname(bundle), decodeURIComponent(url)));
}

function translateTrace(trace: string, isBundle: (file: string) => boolean, lookUp: Lookup): string {
  return trace.replace(/^.+$/gm, (whole: string) => {
    const [, lead = '', name, file, line, column] = /^(\s*at )?(?:(\S+)(?: \[as \w+\])? \()?(.*):(\d+):(\d+)\)?$/.exec(whole) ?? [];
    const found = file !== undefined && isBundle(file) ? lookUp(Number(line), Number(column)) : undefined;
    if (found === undefined) return whole;
    const place = `${found.source}:${found.line}:${found.column}`;
    return name === undefined ? lead + place : `${lead}${subNameOf(name.replace(/.*\./, ''))} (${place})`;
  });
}

function translateProfile(profile: Profile, isBundle: (file: string) => boolean, lookUp: Lookup): string {
  for (const { callFrame: frame, positionTicks = [] } of profile.nodes) {
    const found = isBundle(frame.url) ? lookUp(frame.lineNumber + 1, frame.columnNumber + 1) : undefined;
    if (found === undefined) continue;
    Object.assign(frame, { functionName: subNameOf(frame.functionName), url: found.source, lineNumber: found.line - 1, columnNumber: found.column - 1 });
    for (const ticks of positionTicks) ticks.line = lookUp(ticks.line, END_OF_LINE)?.line ?? found.line;
  }
  return `${JSON.stringify(profile)}\n`;
}

export async function mapPositions(bundle: string, position: string | undefined): Promise<void> {
  if (position !== undefined && !/^[1-9]\d*(?::[1-9]\d*)?$/.test(position)) throw new CommandFailure(`the position ${position} is not LINE:COLUMN`, 2);
  const consumer = await new SourceMapConsumer(mapOf(bundle));
  const fromHere = (source: string): string => (path.isAbsolute(source) ? source : path.join(path.dirname(bundle), source));
  const lookUp: Lookup = (line, column) => {
    // A statement is mapped from where it starts, past the indentation.
    const [before, after] = [SourceMapConsumer.GREATEST_LOWER_BOUND, SourceMapConsumer.LEAST_UPPER_BOUND];
    const at = (bias: number): ReturnType<typeof consumer.originalPositionFor> => consumer.originalPositionFor({ line, column: Math.max(column - 1, 0), bias });
    const found = at(before).source === null ? at(after) : at(before);
    return found.source === null || found.source === RUNTIME_SOURCE ? undefined : { source: fromHere(decodeURI(found.source)), line: found.line ?? 0, column: (found.column ?? 0) + 1 };
  };
  if (position !== undefined) {
    const [line, column = 1] = position.split(':').map(Number);
    const found = lookUp(line, column);
    if (found === undefined) throw new CommandFailure(`${bundle}:${position} is not in code that came from Perl`, 1);
    return void process.stdout.write(`${found.source}:${found.line}:${found.column}\n`);
  }
  const input = fs.readFileSync(0, 'utf8');
  const isBundle = (file: string): boolean => [path.basename(bundle), encodeURI(path.basename(bundle))].includes(path.basename(file));
  process.stdout.write(input.startsWith('{"nodes":') ? translateProfile(JSON.parse(input), isBundle, lookUp) : translateTrace(input, isBundle, lookUp));
}
