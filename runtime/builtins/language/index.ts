export * from './containers';
export * from './exceptions';
export * from './references';
export * from './sort';
export * from './sort-by-keys';
export * from './subs';
export * from './variables';
