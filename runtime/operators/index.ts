export * from './arithmetic';
export * from './bitwise';
export * from './comparison';
export * from './integer';
export * from './lists';
export * from './range';
export * from './refaliasing';
export * from './strings';
