// Layer specifications such as ":raw:encoding(UTF-16)".
import { loadChunk } from '../core/chunks';
import { currentHints } from '../core/sites';
import { warnIf } from '../core/warnings';
import { toText } from '../values/convert';
import { ERRNO, failWith } from './errno';
import { CrlfFilter, encodingLayer } from './filters';
import type { Layer, Stream } from './stream';

export interface LayerRequest {
  name: string;
  argument: string | undefined;
}

export const LAYER_NAMES = ['unix', 'perlio', 'stdio', 'crlf', 'utf8', 'bytes', 'raw', 'pop', 'encoding', 'scalar', 'mmap', 'pending', 'via'];

export const viaLayers = (): typeof import('./via') => loadChunk<typeof import('./via')>('io/via');

function refuse(message: string, errno: number): undefined {
  warnIf('layer', message);
  return failWith(errno);
}

/** Undefined, with a warning and errno set, if the specification is not valid. */
export function parseLayers(specification: string): LayerRequest[] | undefined {
  const requests: LayerRequest[] = [];
  for (let rest = specification; (rest = rest.replace(/^[\s:]+/, '')) !== ''; ) {
    const found = /^([A-Za-z_]\w*)(?:\(((?:[^()]|\([^()]*\))*)\))?/.exec(rest);
    const quote = rest[0] === "'" ? '"' : "'";
    if (found === null)
      return refuse(`Invalid separator character ${quote}${rest[0]}${quote} in PerlIO layer specification ${rest}`, ERRNO.EINVAL);
    const [whole, name, argument] = found;
    if (argument === undefined && rest[whole.length] === '(')
      return refuse(`Argument list not closed for PerlIO layer "${rest}"`, ERRNO.EINVAL);
    if (!LAYER_NAMES.includes(name)) return refuse(`Unknown PerlIO layer "${name}"`, ERRNO.ENOENT);
    requests.push({ name, argument });
    rest = rest.slice(whole.length);
  }
  return requests;
}

/** The layers after one request; undefined if it fails. */
function withLayer(layers: Layer[], { name, argument }: LayerRequest): Layer[] | undefined {
  const top = layers[layers.length - 1];
  switch (name) {
    case 'utf8':
    case 'bytes':
      return layers.with(-1, { ...top, isUtf8: name === 'utf8' });
    case 'raw':
      return layers.filter((layer) => layer.filter === undefined).map((layer) => ({ ...layer, isUtf8: false }));
    case 'pop':
      return layers.length > 1 ? layers.slice(0, -1) : layers;
    case 'crlf':
      return top.name === 'crlf' ? layers : [...layers, { name, isUtf8: top.isUtf8, filter: new CrlfFilter() }];
    case 'encoding': {
      const layer = encodingLayer(argument?.trim() ?? '');
      return layer && [...layers, layer];
    }
    case 'scalar':
      return layers;
    default:
      return [...layers, { name, isUtf8: false }];
  }
}

/** :raw pops each layer that Perl code implements, unless it asks to stay. */
function makeRaw(stream: Stream): boolean {
  for (;;) {
    stream.setLayers(withLayer(stream.layers, { name: 'raw', argument: undefined }) ?? []);
    const layer = stream.perlLayer;
    if (layer === undefined) return true;
    stream.flush();
    const succeeded = layer.enterBinaryMode();
    if (succeeded !== undefined) return succeeded && (layer.below === undefined || makeRaw(layer.below));
    stream.popPerlLayer();
  }
}

function applyLayer(stream: Stream, request: LayerRequest): boolean {
  if (request.name === 'via') return viaLayers().pushVia(stream, request.argument);
  if (request.name === 'raw') return makeRaw(stream);
  if (request.name === 'pop' && stream.hasPerlLayerOnTop) {
    stream.popPerlLayer();
    return true;
  }
  const layers = withLayer(stream.layers, request);
  if (layers === undefined) return failWith(ERRNO.EINVAL) ?? false;
  stream.setLayers(layers);
  return true;
}

export function applyLayers(stream: Stream, requests: readonly LayerRequest[]): boolean {
  return requests.every((request) => applyLayer(stream, request));
}

/** What gives another stream the same layers. */
export function requestsToCopy({ layers, perlLayer }: Stream): LayerRequest[] {
  const own = layers.flatMap(({ name, argument, filter, isUtf8 }) => [
    ...(name === 'via' ? [{ name, argument: perlLayer?.argument }] : filter === undefined ? [] : [{ name, argument }]),
    ...(isUtf8 ? [{ name: 'utf8', argument: undefined }] : []),
  ]);
  return [...(perlLayer?.below === undefined ? [] : requestsToCopy(perlLayer.below)), ...own];
}

/** Like `applyLayers`, but a layer that can open a file by itself replaces the default ones. */
export function applyOpeningLayers(stream: Stream, requests: readonly LayerRequest[]): boolean {
  const first = stream.device.descriptor < 0 ? undefined : requests[0]?.name;
  if (first !== 'unix' && first !== 'stdio' && first !== 'perlio') return applyLayers(stream, requests);
  if (first !== 'perlio') stream.setLayers([{ name: first, isUtf8: false }]);
  return applyLayers(stream, requests.slice(1));
}

/** What `use open` asks for in the running statement. */
export function defaultLayers(isForInput: boolean): LayerRequest[] {
  const specification = currentHints().hash.get(isForInput ? 'open<' : 'open>');
  return specification === undefined ? [] : (parseLayers(toText(specification)) ?? []);
}
