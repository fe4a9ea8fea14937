// PerlIO::get_layers and PerlIO::Layer::find, which every program has.
import { die } from '../core/errors';
import { isTrue, toText } from '../values/convert';
import { isReference } from '../values/references';
import type { Value } from '../values/types';
import { globIn } from '../core/dereference';
import { handleGlob, IoHandle } from './handle';
import { LAYER_NAMES } from './layers';
import type { Layer, Stream } from './stream';

const [CAN_WRITE, CAN_READ, IS_CRLF, IS_UTF8, IS_OPEN] = [0x200, 0x400, 0x4000, 0x8000, 0x200000];

function allLayers(stream: Stream | undefined): Layer[] {
  if (stream?.perlLayer === undefined) return stream?.layers ?? [];
  const [via, ...above] = stream.layers;
  return [...allLayers(stream.perlLayer.below), { ...via, argument: stream.perlLayer.argument }, ...above];
}

export function describeLayers([handle, ...options]: Value[]): Value[] {
  if (options.length % 2 === 1) die('Usage: PerlIO::get_layers(filehandle[,args])');
  let [wantsOutput, wantsDetails] = [false, false];
  for (let index = 0; index < options.length; index += 2) {
    const [name, isOn] = [toText(options[index]), isTrue(options[index + 1])];
    if (name === 'details') wantsDetails = isOn;
    else if (name === 'input' || name === 'output') wantsOutput = isOn === (name === 'output');
    else die(`get_layers: unknown argument '${name}'`);
  }
  const io =
    handle === undefined || (isReference(handle) && !(handle instanceof IoHandle) && globIn(handle) === undefined)
      ? undefined
      : handleGlob(handle).io;
  const stream = wantsOutput ? io?.writer : io?.stream;
  return allLayers(stream).flatMap(({ name, argument, isUtf8 }): Value[] => {
    if (!wantsDetails) return [argument === undefined ? name : `${name}(${argument})`, ...(isUtf8 ? ['utf8'] : [])];
    return [
      name,
      argument,
      IS_OPEN |
        (stream?.canRead ? CAN_READ : 0) |
        (stream?.canWrite ? CAN_WRITE : 0) |
        (isUtf8 ? IS_UTF8 : 0) |
        (name === 'crlf' ? IS_CRLF : 0),
    ];
  });
}

export function hasLayer(name: Value): boolean {
  return LAYER_NAMES.includes(toText(name));
}
