import type { Builtin } from './builtin';
import { DATA_BUILTINS } from './data';
import { LANGUAGE_BUILTINS } from './language';
import { SYSTEM_BUILTINS } from './system';

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(Object.entries({ ...LANGUAGE_BUILTINS, ...DATA_BUILTINS, ...SYSTEM_BUILTINS }));
