import fs from 'node:fs';
import path from 'node:path';
import type { Library } from '../link/collection';
import { asBytes } from './bytes';
import { CommandFailure } from './failure';

const fileOf = (packageName: string): string => `${packageName.replaceAll('::', '/')}.pm`;

/** The library that a module's name or file stands for, and the folders that `@INC` needs to find it. */
export function findLibrary(written: string): [Library, string[]] {
  if (/^\w+(?:::\w+)*$/.test(written)) return [{ packageName: written, file: fileOf(written) }, []];
  if (!fs.statSync(written, { throwIfNoEntry: false })?.isFile()) throw new CommandFailure(`cannot read the module ${written}`, 2);
  const code = fs.readFileSync(written, 'latin1').replace(/^=[a-z][^]*?(?:^=cut|(?![^]))|^\s*#.*/gm, '');
  const packages = Array.from(code.matchAll(/(?:^|[;{])\s*(?:package|class)\s+(\w+(?:::\w+)*)/gm), ([, name]) => name);
  const own = packages.find((name) => path.resolve(written).endsWith(`/${fileOf(name)}`));
  if (own !== undefined) return [{ packageName: own, file: fileOf(own) }, [path.join(written, ...own.split('::').map(() => '..'))]];
  const file = asBytes(/^\.{0,2}\//.test(written) ? written : `./${written}`);
  return [{ packageName: packages[0] ?? 'main', file }, []];
}
