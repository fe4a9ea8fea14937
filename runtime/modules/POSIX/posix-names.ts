// What POSIX exports, and the values that its constants have on Linux.
import type { Value } from '../../values/types';

/** Besides those of Errno and Fcntl. */
export const CONSTANTS: Record<string, Value> = {
  
};

export const FOREIGN_CONSTANTS = `
  `;

/** The names in each C header. */
export const HEADERS: Record<string, string> = {
};

export const C99_MATH = `
  `;
