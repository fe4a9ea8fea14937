// `build --watch`. It polls, which also follows an editor that saves by renaming. The cache spares the unchanged files.
import fs from 'node:fs';
import path from 'node:path';
import type { BuildOptions } from '../api';

const POLL_MILLISECONDS = 200;

function stampOf(file: string): string {
  const status = fs.statSync(file, { throwIfNoEntry: false });
  return `${status?.mtimeMs} ${status?.size} ${status?.ino}`;
}

/** A build that fails does not say what it read, so any module of the project may be the one to mend. */
function modulesIn(folders: readonly string[]): string[] {
  const within = (folder: string): string[] => fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => path.join(folder, name));
  return folders.filter((folder) => fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()).flatMap(within).filter((file) => /\.p[lm]$/.test(file));
}

/** `rebuild` gives the files that it read, or undefined if it failed. */
export function watch({ program, includePath = [] }: BuildOptions, rebuild: () => readonly string[] | undefined): void {
  const stamps = new Map([[program, '']]);
  const folders = [...includePath, path.join(path.dirname(program), 'lib')];
  let hasFailed = false;
  const poll = (): void => {
    const files = [...stamps.keys(), ...(hasFailed ? modulesIn(folders) : [])];
    const current = files.map((file) => [file, stampOf(file)] as const);
    if (current.every(([file, stamp]) => stamps.get(file) === stamp)) return;
    for (const [file, stamp] of current) stamps.set(file, stamp);
    const started = Date.now();
    const inputs = rebuild();
    hasFailed = inputs === undefined;
    for (const file of inputs ?? modulesIn(folders)) {
      // One that was changed during the build gets a stamp that cannot match.
      if (!stamps.has(file)) stamps.set(file, (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > started ? '' : stampOf(file));
    }
  };
  poll();
  setInterval(poll, POLL_MILLISECONDS);
}
