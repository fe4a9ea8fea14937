// The constants of Storable's binary format.

export const MAJOR_VERSION = 2;
export const MINOR_VERSION = 12;
/** The byte order, then the sizes of an int, a long, a pointer and a float. */
export const NATIVE_LAYOUT = '\x0812345678\x04\x08\x08\x08';

/** The byte that starts each item. */
export const KIND = {
  seen: 0, longString: 1, array: 2, hash: 3, reference: 4, undefined: 5, integer: 6, float: 7, byte: 8, networkInteger: 9, string: 10,
  tiedArray: 11, tiedHash: 12, tiedScalar: 13, immortalUndefined: 14, immortalTrue: 15, immortalFalse: 16, blessed: 17, blessedByIndex: 18,
  hook: 19, overloadedReference: 20, tiedKey: 21, tiedIndex: 22, wideString: 23, longWideString: 24, flaggedHash: 25, code: 26,
  weakReference: 27, weakOverloadedReference: 28, versionString: 29, longVersionString: 30, undefinedElement: 31, regex: 32, true: 35, false: 36,
} as const;

export const KEY_FLAG = { wide: 1, wasWide: 2, locked: 4, isItem: 8, placeholder: 16 } as const;
export const RESTRICTED_HASH = 1;

/** The low two bits of a hook's flags are the type of the object: scalar, array, hash, or tied, which a further byte details. */
export const HOOK_FLAG = {
  tied: 3,
  longClass: 4,
  longData: 8,
  longList: 0x10,
  classByIndex: 0x20,
  itemFollows: 0x40,
  hasList: 0x80,
} as const;
export const FIRST_TIED_TYPE = 4;

/** Bits of `$Storable::flags`. */
export const ALLOWS = { blessing: 2, tying: 4 } as const;
