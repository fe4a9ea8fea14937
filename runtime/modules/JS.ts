// The part of JS.pm that reaches JavaScript.
import { loadChunk } from '../core/chunks';
import { defineFunction } from '../core/native';
import { globNamed } from '../core/symbols';
import { requireFrom } from '../host/guest/modules';
import { toText } from '../values/convert';
import type { Value } from '../values/types';

const { bytesFromPerl, callJavaScript, toJavaScript, toPerl, wrapFunction, wrapObject } = loadChunk<typeof import('../embed/bridge')>('embed/bridge');

type Callable = (...args: unknown[]) => unknown;

function callMethod(invocant: Value, nameValue: Value, ...values: Value[]): Value {
  return callJavaScript(() => {
    const [object, ...args] = toJavaScript([invocant, ...values]) as [Record<string, unknown>, ...unknown[]];
    const name = toText(nameValue);
    const method = object[name];
    if (typeof method === 'function') return Reflect.apply(method, object, args);
    if (name === 'new' && typeof object === 'function') return Reflect.construct(object, args);
    throw new TypeError(`the JavaScript object has no method "${name}"`);
  });
}

export function install(): void {
  defineFunction('JS::global', (name) => callJavaScript(() => (name === undefined ? globalThis : Reflect.get(globalThis, toText(name)))));
  defineFunction('JS::require', (name) => callJavaScript(() => requireFrom(toText(globNamed('main::0').scalar.get()), toText(name))));
  defineFunction('JS::call', callMethod);
  defineFunction('JS::copy', (value) => toPerl(toJavaScript([value]))[0]);
  defineFunction('JS::null', () => wrapObject(null), '');
  defineFunction('JS::bytes', (value) => {
    let bytes: Uint8Array | undefined;
    callJavaScript(() => void (bytes = bytesFromPerl(value)));
    return bytes && wrapObject(bytes);
  });
  defineFunction('JS::Object::(string', (object) => callJavaScript(() => String(toJavaScript([object])[0])));
  defineFunction('JS::Object::(code', (object) => wrapFunction(toJavaScript([object])[0] as Callable, false));
}
