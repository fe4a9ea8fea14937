// The special variables of the language itself.
import { perlVersionObject } from '../builtins/universal';
import { platformName, processId } from '../host/process';
import { isTrue, toBytes, toInteger } from '../values/convert';
import type { Glob } from '../values/glob';
import { dieReadOnly, READ_ONLY } from '../values/scalar';
import { DualValue } from '../values/special';
import type { Value } from '../values/types';
import { compiling } from './compiling';
import { die } from './errors';
import { interpreter } from './interpreter';
import type { SpecialVariables } from './special-variables';

const initially = (value: () => Value) => (glob: Glob): void => glob.scalar.store(value());

const constant = (value: () => Value) => (glob: Glob): void => {
  glob.scalar.store(value());
  glob.scalar.magic = READ_ONLY;
};

const computed = (get: () => Value, set: (value: Value) => void = dieReadOnly) => (glob: Glob): void => {
  glob.scalar.magic = { get, set: (_cell, value) => set(value), survivesLocal: true };
};

/** `$$` can be assigned to, until the next fork. */
let assignedProcessId: { real: number; shown: Value } | undefined;

export const coreVariables: SpecialVariables = {
  '@': initially(() => ''),
  ';': initially(() => '\x1c'),
  '"': initially(() => ' '),
  '[': computed(() => 0, (value) => (toInteger(value) === 0 ? undefined : die('Assigning non-zero to $[ is no longer possible'))),
  ']': constant(() => new DualValue(5.042, '5.042000')),
  '\x16': computed(() => perlVersionObject()),
  '\x0f': initially(() => platformName),
  '\x03': initially(() => 0),
  '\x04': initially(() => 0),
  '\x10': computed(() => compiling.debuggerFlags, (value) => (compiling.debuggerFlags = toInteger(value))),
  '\x14AINT': constant(() => 0),
  '\x13AFE_LOCALES': constant(() => 1),
  '\x15NICODE': constant(() => 0),
  '\x15TF8CACHE': initially(() => 1),
  '\x07LOBAL_PHASE': computed(() => interpreter.phase),
  '\x13': computed(() => (compiling.isActive && interpreter.evalDepth === compiling.evalDepth ? undefined : interpreter.evalDepth > 0 ? 1 : 0)),
  '\x17': computed(() => (interpreter.warnGlobally ? 1 : 0), (value) => (interpreter.warnGlobally = isTrue(value))),
  '\x08': computed(() => compiling.bits, (value) => (compiling.bits = toInteger(value))),
  '\x17ARNING_BITS': computed(() => compiling.warnings, (value) => (compiling.warnings = value === undefined ? undefined : toBytes(value))),
  $: computed(
    () => (assignedProcessId?.real === processId() ? assignedProcessId.shown : processId()),
    (value) => (assignedProcessId = { real: processId(), shown: toInteger(value) }),
  ),
};
