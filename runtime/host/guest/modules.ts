import { nodeModule, nodePosixPath } from '../node';

/** Loads a JavaScript module as a script at `path` would. */
export function requireFrom(path: string, name: string): unknown {
  return nodeModule().createRequire(nodePosixPath().resolve(path))(name);
}
