export * from './containers';
export * from './exceptions';
export * from './lvalue-arguments';
export * from './references';
export * from './sort';
export * from './sort-by-keys';
export * from './subs';
export * from './variables';
