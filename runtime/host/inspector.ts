import { nodeFs, nodeInspector } from './node';

export function isInspected(): boolean {
  return process.features.inspector && nodeInspector().url() !== undefined;
}

export function readOwnFile(path: string): string {
  return nodeFs().readFileSync(path, 'latin1');
}
