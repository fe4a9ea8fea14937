// Lets tests import the TypeScript sources.
const esbuild = require('esbuild');

module.exports = {
  process: (source, file) =>
    esbuild.transformSync(source, { loader: 'ts', format: 'cjs', target: 'node20', sourcefile: file, tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } } }),
};
