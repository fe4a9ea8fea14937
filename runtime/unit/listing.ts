// A unit's syntax tree or JavaScript, for reading.
import { bundled, type CompiledUnit, compileUnit, type UnitRequest } from './loading';

export type ListingKind = 'ast' | 'js';

export interface Listable {
  listing(kind: ListingKind): string;
}

export function listUnit(request: UnitRequest, kind: ListingKind): string {
  const { store } = bundled;
  let own: CompiledUnit | undefined;
  bundled.store = {
    find: (wanted) => (wanted === request ? undefined : store?.find(wanted)),
    add: (added, compiled) => (added === request ? void (own = compiled) : store?.add(added, compiled)),
  };
  try {
    compileUnit(request);
  } finally {
    bundled.store = store;
  }
  return (own as CompiledUnit & Listable).listing(kind);
}
