// What the library's modules have in common.
import { loadChunk } from '../core/chunks';
import { findInLibrary, locate } from '../core/include-path';
import { defineSub, nothing } from '../core/native';
import { requireModule } from '../core/require';
import { globNamed } from '../core/symbols';
import { newArrayRef } from '../values/array';
import { toText } from '../values/convert';
import { retain } from '../values/lifetime';
import { readAll } from '../values/scalar';
import type { Value } from '../values/types';

export const words = (text: string): string[] => text.match(/\S+/g) ?? [];
export const textsOf = (values: Value[]): string[] => values.map((value) => toText(value));

export function setVariable(fullName: string, value: Value): void {
  // The count is the module's own mention of the name, so a program that names it once gets no warning.
  retain(globNamed(fullName)).scalar.set(value);
}

export function variable(fullName: string): Value {
  return globNamed(fullName).scalar.get();
}

export function setVersion(packageName: string, version: string): void {
  setVariable(`${packageName}::VERSION`, version);
}

/**
 * Loads the modules that perl's own version of a module loads, since programs use them without asking. One that is not
 * shipped is loaded if `@INC` has it. Write each name as a literal: the linker reads these calls.
 */
export function loadModules(...names: string[]): void {
  for (const name of names) {
    const file = `${name.replaceAll('::', '/')}.pm`;
    if (!globNamed('main::INC').hash.has(file) && (findInLibrary(file) ?? locate(file))) requireModule(name);
  }
}

/** Dies through `Carp::croak`, which may be verbose or replaced, from a frame of the native sub with this name. */
export function croakIn(fullName: string, message: string): never {
  requireModule('Carp');
  return loadChunk<typeof import('./Carp')>('modules/Carp').croakFrom(globNamed(fullName), message);
}

export interface Exports {
  readonly always?: string[];
  readonly onRequest?: string[];
  readonly tags?: Record<string, string[]>;
}

export function setExports(packageName: string, { always = [], onRequest = [], tags = {} }: Exports): void {
  requireModule('Exporter');
  globNamed(`${packageName}::ISA`).array.push('Exporter');
  globNamed(`${packageName}::EXPORT`).array.assign([...always]);
  globNamed(`${packageName}::EXPORT_OK`).array.assign([...onRequest]);
  for (const [tag, names] of Object.entries(tags)) globNamed(`${packageName}::EXPORT_TAGS`).hash.set(tag, newArrayRef([...names]));
}

/** Defines a class method that returns nothing, such as `import`. It gets the arguments after the class. */
export function defineAction(fullName: string, action: (values: Value[]) => void): void {
  defineSub(fullName, (args, context) => {
    action(readAll(args, 1));
    return nothing(context);
  });
}

/** Defines `import` and `unimport` by one function. */
export function definePragma(name: string, version: string, apply: (isOn: boolean, names: string[]) => void): void {
  setVersion(name, version);
  defineAction(`${name}::import`, (values) => apply(true, textsOf(values)));
  defineAction(`${name}::unimport`, (values) => apply(false, textsOf(values)));
}
