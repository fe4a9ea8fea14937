// `node parsers.js FIRST_SEED COUNT` prints a line of JSON for each input that gives neither a result nor a Perl error.
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const { inputFor } = require('./inputs');

const TIME_LIMIT = 10_000;
const INPUTS_PER_INTERPRETER = 200;
const dist = path.join(__dirname, '..', '..', 'dist');
const manifest = JSON.parse(fs.readFileSync(`${dist}/manifest.json`, 'utf8'));
const scripts = new Map();

function evaluateBuilt(name) {
  if (!scripts.has(name)) scripts.set(name, vm.runInThisContext(`"use strict";(${fs.readFileSync(`${dist}/${name}`, 'utf8')})`, { filename: name }));
  return scripts.get(name);
}

/** Damaged source must not run, so of its BEGIN blocks only a plain `use` of a pragma does. */
function disableBeginBlocks(recorder) {
  const { begin } = recorder;
  const isHarmless = (action) => !('kind' in action) && /^(?:|feature|warnings|strict|utf8|integer|bytes)$/.test(action.module ?? '');
  recorder.begin = function (action, place) {
    return begin.call(this, isHarmless(action) ? action : { module: 'strict', args: [] }, place);
  };
  recorder.addPhaseBlock = function (_phase, sub) {
    this.define(sub);
  };
}

function newInterpreter() {
  const core = evaluateBuilt('core.js')(require, process, Buffer);
  core.chunks.source = {
    has: (name) => manifest.code.includes(name) || manifest.perl.includes(name),
    evaluate: (name) => core.link(evaluateBuilt(`chunks/${name}.js`)),
    read: (name) => fs.readFileSync(`${dist}/chunks/${name}`, 'latin1'),
    path: (name) => (name === 'koffi.node' ? require.resolve(`koffi/build/koffi/linux_${process.arch}/koffi.node`) : undefined),
  };
  core.loadChunk('core/program').startInterpreter({ name: 'fuzzed', args: [], includePath: [], executable: 'perl2js' });
  const { bundled, compileUnit } = core.loadChunk('unit/loading');
  const { PerlError } = core.loadChunk('core/errors');
  const { Compilation } = core.loadChunk('compiler');
  const { parse } = Compilation.prototype;
  Compilation.prototype.parse = function () {
    if (this.request.file === 'damaged') disableBeginBlocks(this.recorder);
    parse.call(this);
  };
  bundled.store = {
    find: () => undefined,
    add: (_request, compiled) => compiled.subs.forEach((_sub, index) => compiled.piece(index)),
  };
  return ({ source, runs }) => {
    try {
      const main = compileUnit(core.loadChunk('core/require').moduleRequest(runs ? { path: 'driver', source: `eval { ${source} }` } : { path: 'damaged', source }));
      if (runs) main(1);
    } catch (thrown) {
      if (runs || !(thrown instanceof PerlError)) throw thrown;
    }
  };
}

const [first, count] = process.argv.slice(2).map(Number);
const withTimeLimit = new vm.Script('attempt()');
let compile;
for (let seed = first; seed < first + count; seed++) {
  const input = inputFor(seed);
  if (seed % INPUTS_PER_INTERPRETER === 0) compile = undefined;
  compile ??= newInterpreter();
  globalThis.attempt = () => compile(input);
  try {
    withTimeLimit.runInThisContext({ timeout: TIME_LIMIT, displayErrors: false });
  } catch (thrown) {
    fs.writeSync(1, `${JSON.stringify({ seed, ...input, fault: String(thrown.stack ?? thrown.value ?? thrown).split('\n').slice(0, 6).join('\n') })}\n`);
    compile = undefined;
    process.exitCode = 1;
  }
}
fs.writeSync(1, `${count} inputs\n`);
