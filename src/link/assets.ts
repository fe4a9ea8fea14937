import fs from 'node:fs';
import path from 'node:path';
import type { AssetPlace } from '../../runtime/bundle/archive';
import { asBytes } from '../cli/bytes';
import { CommandFailure } from '../cli/failure';

export interface Asset {
  readonly places: readonly AssetPlace[];
  readonly contents: string;
}

function filesAt(root: string): string[] {
  if (!fs.statSync(root).isDirectory()) return [root];
  return fs.readdirSync(root).sort().flatMap((name) => (fs.existsSync(path.join(root, name)) ? filesAt(path.join(root, name)) : []));
}

/** A program finds its files by an absolute path, from the current folder, or from its own folder through FindBin. */
function placesOf(file: string, root: string, program: string): AssetPlace[] {
  const from = (base: AssetPlace[0], folder: string): AssetPlace[] => {
    const relative = path.relative(folder, file);
    return [[base, asBytes(relative), asBytes(relative.startsWith('..') ? path.relative(folder, root) : relative.split('/')[0])]];
  };
  const absolute: AssetPlace = ['root', asBytes(path.resolve(file)), asBytes(path.resolve(root))];
  return [absolute, ...(path.isAbsolute(root) ? [] : [...from('current', '.'), ...from('program', path.dirname(program))])];
}

/** The files that `--asset` names: each is a file or folder, looked for here and then in the folders of `@INC`. */
export function readAssets(names: readonly string[], program: string, searchFolders: readonly string[]): Asset[] {
  return names.flatMap((name) => {
    const root = [name, ...searchFolders.map((folder) => path.join(folder, name))].find((candidate) => fs.existsSync(candidate));
    if (root === undefined) throw new CommandFailure(`--asset ${name}: no such file or folder, here or in @INC`, 2);
    return filesAt(root).map((file) => ({ places: placesOf(file, root, program), contents: fs.readFileSync(file, 'latin1') }));
  });
}
