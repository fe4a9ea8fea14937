// A handle is the address of SDL's own structure, so Peta::FFI can pass it to the functions that are not bound here.
import { die } from '../core/errors';
import { defineConstant } from '../core/native';
import { ForeignLibrary } from '../host/foreign';
import type { CArgument } from '../host/libc';
import { PerlArray } from '../values/array';
import { toBytes, toInteger, toNumber, toText } from '../values/convert';
import type { Result, Value } from '../values/types';
import { byteArgument } from './byte-arguments';
import { setExports, setVersion } from './module-definition';
import { defineCounted, toForeign } from './Peta/foreign-values';
import { mandelbrotPixels } from './SDL2/mandelbrot-frame';

const CONSTANTS = {
  INIT_TIMER: 0x1, INIT_AUDIO: 0x10, INIT_VIDEO: 0x20, INIT_EVERYTHING: 0xf231,
  QUIT: 0x100, KEYDOWN: 0x300, KEYUP: 0x301,
  RENDERER_SOFTWARE: 0x1, RENDERER_ACCELERATED: 0x2, RENDERER_PRESENTVSYNC: 0x4,
  WINDOWPOS_UNDEFINED: 0x1fff0000, WINDOW_FULLSCREEN: 0x1, WINDOW_RESIZABLE: 0x20,
};
const PIXELFORMAT_ARGB8888 = 0x16362004;
const TEXTUREACCESS_STREAMING = 1;
const PIXEL_SIZE = 4;
const EVENT_WORDS = 14;
const DESTROYERS = { window: 'SDL_DestroyWindow', renderer: 'SDL_DestroyRenderer', texture: 'SDL_DestroyTexture' };

type Kind = keyof typeof DESTROYERS;

interface Resource {
  readonly kind: Kind;
  readonly address: number;
  /** What it cannot outlive. */
  readonly owner: Resource | undefined;
  readonly width: number;
  readonly height: number;
}

const live = new Map<string, Resource>();
let library: ForeignLibrary;

const call = (name: string, parameters: string, result: string, ...args: CArgument[]): number => Number(library.find(name, parameters, result)(...args) ?? 0);
const int = (value: Value): number => Number(toForeign('i', value));

function resource(kind: Kind, handle: Value): Resource {
  const found = live.get(toText(handle));
  return found?.kind === kind ? found : die(`SDL2: ${handle === undefined ? 'undef' : `'${toText(handle)}'`} is not a ${kind}, or it has been destroyed`);
}

/** Gives the handle, which is 0 if SDL has failed. */
function register(kind: Kind, address: number, owner?: Resource, width = 0, height = 0): number {
  if (address !== 0) live.set(String(address), { kind, address, owner, width, height });
  return address;
}

function destroy(doomed: Resource): void {
  for (const each of live.values()) if (each.owner === doomed) destroy(each);
  live.delete(String(doomed.address));
  call(DESTROYERS[doomed.kind], 'L', 'v', doomed.address);
}

function upload({ address, width, height }: Resource, pixels: string | Uint32Array, pitch = width * PIXEL_SIZE): number {
  const size = typeof pixels === 'string' ? pixels.length : pixels.byteLength;
  const needed = pitch * (height - 1) + width * PIXEL_SIZE;
  if (pitch < width * PIXEL_SIZE) die(`SDL2: a pitch of ${pitch} is too small for a texture ${width} pixels wide`);
  if (size < needed) die(`SDL2: a texture of ${width}x${height} needs ${needed} bytes of pixels, not ${size}`);
  return call('SDL_UpdateTexture', 'LPPi', 'i', address, null, pixels, pitch);
}

function checkSize({ width, height }: Resource, [givenWidth, givenHeight]: number[]): void {
  if (givenWidth !== width || givenHeight !== height) die(`SDL2: the texture is ${width}x${height}, not ${givenWidth}x${givenHeight}`);
}

const onRenderer = (name: string, renderer: Value, parameters = '', ...args: CArgument[]): number =>
  call(name, `L${parameters}`, 'i', resource('renderer', renderer).address, ...args);
const copy = (renderer: Value, texture: Value): number => onRenderer('SDL_RenderCopy', renderer, 'LPP', resource('texture', texture).address, null, null);
const present = (renderer: Value): void => void call('SDL_RenderPresent', 'L', 'v', resource('renderer', renderer).address);

const FUNCTIONS: Record<string, [usage: string, implementation: (...values: Value[]) => Result | void]> = {
  init: ['flags = INIT_VIDEO', (flags = CONSTANTS.INIT_VIDEO) => call('SDL_Init', 'i', 'i', int(flags))],
  quit: ['', () => {
    for (const each of live.values()) destroy(each);
    call('SDL_Quit', '', 'v');
  }],
  version: ['', () => {
    const parts = new Uint8Array(3);
    call('SDL_GetVersion', 'P', 'v', parts);
    return parts.join('.');
  }],
  get_error: ['', () => library.find('SDL_GetError', '', 'p')()],
  get_ticks: ['', () => call('SDL_GetTicks', '', 'u')],
  delay: ['milliseconds', (time) => void call('SDL_Delay', 'u', 'v', Math.max(int(time), 0))],
  poll_event: ['', () => {
    const event = new Uint32Array(EVENT_WORDS);
    return call('SDL_PollEvent', 'P', 'i', event) === 0 ? 0 : event[0];
  }],
  create_window: ['title, width, height, flags = 0', (title, width, height, flags = 0) => {
    const anywhere = CONSTANTS.WINDOWPOS_UNDEFINED;
    return register('window', call('SDL_CreateWindow', 'piiiii', 'P', toBytes(title), anywhere, anywhere, int(width), int(height), int(flags)));
  }],
  create_renderer: ['window, flags = 0', (handle, given = 0) => {
    const [flags, window] = [int(given), resource('window', handle)];
    return register('renderer', call('SDL_CreateRenderer', 'Lii', 'P', window.address, -1, flags), window);
  }],
  create_texture: ['renderer, width, height', (handle, ...size) => {
    const [[width, height], renderer] = [size.map(int), resource('renderer', handle)];
    const address = call('SDL_CreateTexture', 'Luiii', 'P', renderer.address, PIXELFORMAT_ARGB8888, TEXTUREACCESS_STREAMING, width, height);
    return register('texture', address, renderer, width, height);
  }],
  destroy_window: ['window', (handle) => destroy(resource('window', handle))],
  destroy_renderer: ['renderer', (handle) => destroy(resource('renderer', handle))],
  destroy_texture: ['texture', (handle) => destroy(resource('texture', handle))],
  set_draw_color: ['renderer, red, green, blue, alpha = 255', (renderer, red, green, blue, alpha = 255) =>
    onRenderer('SDL_SetRenderDrawColor', renderer, 'iiii', ...[red, green, blue, alpha].map((part) => int(part) & 255))],
  fill_rect: ['renderer, x, y, width, height', (renderer, ...rectangle) => onRenderer('SDL_RenderFillRect', renderer, 'P', Int32Array.from(rectangle, int))],
  render_clear: ['renderer', (renderer) => onRenderer('SDL_RenderClear', renderer)],
  render_copy: ['renderer, texture', copy],
  render_present: ['renderer', present],
  update_texture: ['texture, pixels, pitch = 4 * width', (handle, pixels, given) => {
    const [bytes, pitch] = [byteArgument(pixels), given === undefined ? undefined : int(given)];
    return upload(resource('texture', handle), bytes, pitch);
  }],
  update_frame: ['texture, colors, width = its own, height = its own', (handle, colors, ...given) => {
    if (!(colors instanceof PerlArray)) return die('SDL2: update_frame takes a reference to an array of colors');
    const [pixels, size] = [new Uint32Array(colors.values().map((color) => toInteger(color))), given.map(int)];
    const texture = resource('texture', handle);
    checkSize(texture, [size[0] ?? texture.width, size[1] ?? texture.height]);
    return upload(texture, pixels);
  }],
  render_mandelbrot_frame: ['renderer, texture, width, height, center_x, center_y, span, limit', (renderer, handle, ...numbers) => {
    const [width, height, centerX, centerY, span, limit] = numbers.map((number) => toNumber(number, 'subroutine entry'));
    const texture = resource('texture', handle);
    checkSize(texture, [width, height]);
    const status = upload(texture, mandelbrotPixels(width, height, { centerX, centerY, span, limit })) || copy(renderer, handle);
    present(renderer);
    return status;
  }],
};

export function install(): void {
  library = new ForeignLibrary('SDL2', 'libSDL2-2.0.so.0', ' (on Debian, install libsdl2-2.0-0)');
  setVersion('SDL2', '1.00');
  for (const [name, value] of Object.entries(CONSTANTS)) defineConstant('SDL2', name, value);
  for (const [name, [usage, implementation]] of Object.entries(FUNCTIONS)) defineCounted(`SDL2::${name}`, usage, (...values) => implementation(...values) ?? []);
  const names = [...Object.keys(CONSTANTS), ...Object.keys(FUNCTIONS)];
  setExports('SDL2', { onRequest: names, tags: { all: names } });
}
