// Builds dist/: the runtime's core, its chunks, and the command line.
//
// The core is one function expression, and each call of it makes an interpreter. A chunk is a function expression that
// takes `shared`, through which it reaches the files of the core and other chunks instead of holding copies of them.
// Both take `require`, `process` and `Buffer` as arguments, so that an embedded interpreter can have its own.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import esbuild from 'esbuild';

const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
const runtime = path.join(root, 'runtime');
const staging = path.join(root, `dist.${process.pid}`);
const common = { absWorkingDir: root, bundle: true, write: false, platform: 'node', target: 'node20', legalComments: 'none', logLevel: 'error' };

/** Chunks that are not part of the runtime. Those under cli/ stay out of bundles. */
const COMPILER_CHUNKS = {
  compiler: 'src/compiler.ts',
  'cli/generator': 'src/emit/generate.ts',
  'cli/run': 'src/cli/run.ts',
  'cli/monitor': 'src/cli/monitor.ts',
  'cli/collect': 'src/link/collect.ts',
  'cli/precompile': 'src/link/precompile.ts',
};

const filesIn = (folder) => fs.readdirSync(folder, { recursive: true }).sort().map((name) => path.join(folder, name)).filter((file) => fs.statSync(file).isFile());
const nameOf = (file) => path.relative(runtime, file).replace(/\.ts$/, '');

function write(name, contents) {
  fs.mkdirSync(path.dirname(path.join(staging, name)), { recursive: true });
  fs.writeFileSync(path.join(staging, name), contents);
}

/** A chunk is a module, or a file of the runtime that some string literal names. */
function findChunks(sources) {
  const literals = new Set(sources.flatMap((file) => fs.readFileSync(file, 'utf8').match(/(?<=')\w+\/[\w/-]+(?=')/g) ?? []));
  const isModule = (name) => name.startsWith('modules/') && !path.basename(name).includes('-');
  const ofRuntime = sources.map((file) => [nameOf(file), file]).filter(([name]) => literals.has(name) || isModule(name));
  return new Map([...ofRuntime, ...Object.entries(COMPILER_CHUNKS).map(([name, file]) => [name, path.join(root, file)])]);
}

const CORE_ENTRY = `
import * as all from './runtime/index';
import { launch, mount } from './runtime/bundle/launch';
import { chunks, loadChunk } from './runtime/core/chunks';
import { helpers } from './runtime/unit/unit';
`;

async function findCoreFiles() {
  const { metafile } = await esbuild.build({ ...common, stdin: { contents: `${CORE_ENTRY} export { all, launch };`, resolveDir: root }, metafile: true });
  return new Set(Object.keys(metafile.inputs).map((file) => path.join(root, file)));
}

/** Turns the `import` and `export` statements of a bundled module into the body of a function. */
function asFunction(code, onImport) {
  // One character beyond ASCII would double the memory, and the time, that Node takes to read a bundle.
  const body = code
    .replace(/[^\t\n -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/\bimport\s*(?:\*\s*as (\w+)|\{([^}]*)\})\s*from\s*"shared:([^"]+)";?/g, (_statement, namespace, list = '', name) => {
      const bindings = list.split(',').map((binding) => binding.trim()).filter(Boolean);
      onImport(name, namespace ? ['*'] : bindings.map((binding) => binding.split(' ')[0]));
      return `const ${namespace ?? `{${bindings.map((binding) => binding.replace(' as ', ':'))}}`}=shared("${name}");`;
    })
    .replace(/\bimport (\w+) from\s*("node:\w+");?/g, 'const $1=require($2);')
    .replace(/\bimport\s*"shared:[^"]+";?/g, '')
    .replace(/\bexport\s*\{([^}]*)\};?\s*$/, (_statement, list) => `return{${list.split(',').map((binding) => binding.trim().split(' as ').reverse().join(':'))}};`);
  return `function(shared,require,process,Buffer){${body.trim()}}`;
}

const MINIFY = { format: 'esm', minifyWhitespace: !process.env.PERL2JS_READABLE };

/** A file named `*.precomputed.ts` is run now, and only the data that it exports is kept. */
const precompute = {
  name: 'precompute',
  setup(build) {
    build.onLoad({ filter: /\.precomputed\.ts$/ }, async ({ path: file }) => {
      const { outputFiles } = await esbuild.build({ ...common, entryPoints: [file], format: 'iife', globalName: 'made' });
      return { contents: `export default ${JSON.stringify(new Function(`${outputFiles[0].text}; return made.default`)())}` };
    });
  },
};

/** The generator needs only the node tests and two tables of @babel/types, whose builders and validators take 40 ms to load. */
const lightBabelTypes = {
  name: 'light-babel-types',
  setup(build) {
    build.onResolve({ filter: /^@babel\/types$/ }, () => ({ path: 'types', namespace: 'light' }));
    build.onLoad({ filter: /./, namespace: 'light' }, async () => {
      const { FLIPPED_ALIAS_KEYS, VISITOR_KEYS } = (await import('@babel/types')).default;
      const tables = JSON.stringify(JSON.stringify({ FLIPPED_ALIAS_KEYS, VISITOR_KEYS }));
      return { resolveDir: root, contents: `module.exports = Object.assign(require('@babel/types/lib/validators/generated/index.js'), JSON.parse(${tables}));` };
    });
  },
};

async function buildChunks(chunkFiles, coreFiles) {
  const sharedNames = new Map([...[...coreFiles].map((file) => [file, nameOf(file)]), ...[...chunkFiles].map(([name, file]) => [file, name])]);
  const share = {
    name: 'share',
    setup(build) {
      build.onResolve({ filter: /^\./ }, ({ path: target, resolveDir, kind }) => {
        const base = path.resolve(resolveDir, target);
        const name = kind === 'entry-point' ? undefined : (sharedNames.get(`${base}.ts`) ?? sharedNames.get(`${base}/index.ts`));
        return name === undefined ? undefined : { path: `shared:${name}`, external: true };
      });
    },
  };
  const entryPoints = [...chunkFiles].filter(([, file]) => !coreFiles.has(file)).map(([name, file]) => ({ in: file, out: name }));
  const { outputFiles } = await esbuild.build({ ...common, ...MINIFY, entryPoints, outdir: '/', plugins: [share, precompute, lightBabelTypes] });
  const imported = new Map();
  const note = (name, bindings) => imported.set(name, new Set([...(imported.get(name) ?? []), ...bindings]));
  for (const { path: output, text } of outputFiles) write(`chunks${output}`, asFunction(text, note));
  for (const [name, file] of chunkFiles) if (coreFiles.has(file)) note(name, ['*']);
  return { built: entryPoints.map(({ out }) => out), imported };
}

/** The exports of files of the runtime, by name. */
async function exportsOf(names) {
  const entryPoints = names.map((name) => ({ in: `runtime/${name}.ts`, out: name }));
  const { metafile } = await esbuild.build({ ...common, format: 'esm', entryPoints, outdir: '/', metafile: true });
  return new Map(Object.values(metafile.outputs).map(({ entryPoint, exports }) => [nameOf(path.join(root, entryPoint)), exports]));
}

async function buildCore(coreFiles, imported) {
  const used = [...imported].filter(([name]) => coreFiles.has(path.join(runtime, `${name}.ts`))).sort();
  // A namespace object would cost every start a getter for each of its names.
  const whole = await exportsOf(['index', ...used.filter(([, bindings]) => bindings.has('*')).map(([name]) => name)]);
  const objectOf = (namespace, bindings) => `{ ${[...bindings].sort().map((binding) => `${binding}: ${namespace}.${binding}`)} }`;
  // Each is a function, so that a chunk sees the `export let` bindings as they are when it loads.
  const entries = used.map(([name, bindings], index) => `"${name}": () => (${objectOf(`file${index}`, whole.get(name) ?? bindings)})`);
  const contents = `${CORE_ENTRY}
    ${used.map(([name], index) => `import * as file${index} from './runtime/${name}';`).join('\n')}
    const coreFiles = { ${entries} };
    const helperNames = ${JSON.stringify(whole.get('index'))};
    const helperValues = [${whole.get('index').map((name) => `all.${name}`)}];
    // V8 fills so large a literal one slow call at a time.
    helpers.all = Object.create(null);
    for (let index = 0; index < helperNames.length; index++) helpers.all[helperNames[index]] = helperValues[index];
    chunks.inCore = (name) => coreFiles[name]?.();
    const link = (chunk) => chunk(loadChunk, require, process, Buffer);
    const start = (program, archive, usesCodeCache) => launch(program, archive, usesCodeCache, link);
    export { chunks, link, loadChunk, mount, start };`;
  const { outputFiles } = await esbuild.build({ ...common, ...MINIFY, stdin: { contents, resolveDir: root } });
  write('core.js', asFunction(outputFiles[0].text, () => undefined).replace('(shared,', '('));
}

async function buildCommands() {
  const entryPoints = { cli: 'src/cli/main.ts', commands: 'src/cli/commands.ts', index: 'src/index.ts' };
  const { outputFiles } = await esbuild.build({ ...common, entryPoints, outdir: '/', format: 'cjs', packages: 'external', external: ['./commands.js'] });
  // esbuild would give each of Node's modules a copy with a getter for every name, at every start.
  for (const { path: output, text } of outputFiles) write(output, text.replace(/__toESM\((require\("node:(?:fs|v8|vm|zlib)"\))(?:, 1)?\)/g, '{ default: $1 }'));
}

/** What libraries and browser bundles put around the core, and the declarations that they and the API have. */
async function buildShells() {
  const entryPoints = { node: 'runtime/host/guest/node-machine.ts', browser: 'runtime/host/browser/browser-machine.ts' };
  const { outputFiles } = await esbuild.build({ ...common, ...MINIFY, entryPoints, platform: 'browser', external: ['node:*'], outdir: '/shells' });
  for (const { path: output, text } of outputFiles) write(output, asFunction(text, () => undefined).replace('(shared,require,process,Buffer)', '(require)'));
  const [types, api] = ['runtime/embed/interface.d.ts', 'src/api.d.ts'].map((file) => fs.readFileSync(path.join(root, file), 'utf8'));
  write('shells/interface.d.ts', types);
  write('index.d.ts', api.replace(/^import .*\n/, () => types));
}

try {
  const sources = [...filesIn(runtime), ...filesIn(path.join(root, 'src'))];
  const chunkFiles = findChunks(sources.filter((file) => file.endsWith('.ts')));
  const coreFiles = await findCoreFiles();
  const { built, imported } = await buildChunks(chunkFiles, coreFiles);
  await Promise.all([buildCore(coreFiles, imported), buildCommands(), buildShells()]);
  const perlFiles = filesIn(path.join(runtime, 'modules')).filter((file) => /\.p[ml]$/.test(file));
  for (const file of perlFiles) write(`chunks/${nameOf(file)}`, fs.readFileSync(file));
  const buildId = filesIn(staging).reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash('sha256')).digest('hex').slice(0, 16);
  write('manifest.json', JSON.stringify({ buildId, code: built.sort(), perl: perlFiles.map(nameOf) }));
  fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
  fs.renameSync(staging, path.join(root, 'dist'));
} finally {
  fs.rmSync(staging, { recursive: true, force: true });
}
