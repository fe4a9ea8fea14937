// `node parsers.js FIRST_SEED COUNT` prints a line of JSON for each input that gives neither a result nor a Perl error.
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const esbuild = require('esbuild');
const { inputFor } = require('./inputs');

/** Some templates ask for fifty million items, which takes perl ten seconds too. */
const TIME_LIMIT = 30_000;
const INPUTS_PER_INTERPRETER = 200;
const root = path.join(__dirname, '..', '..');

// Otherwise a fault would become a Perl error, which counts as an answer.
process.env.PERL2JS_STACK_TRACE = '1';

/** The command's own loader, as if it stood in dist/. */
function loadInstallation() {
  const { outputFiles } = esbuild.buildSync({ entryPoints: [`${root}/src/cli/installation.ts`], bundle: true, platform: 'node', packages: 'external', write: false });
  const installation = {};
  vm.compileFunction(outputFiles[0].text, ['module', 'require', '__dirname'])(installation, require, `${root}/dist`);
  return installation.exports;
}

const { evaluateBuilt, newCore } = loadInstallation();
const builtFiles = new Map();
const builtFile = (name) => builtFiles.get(name) ?? builtFiles.set(name, evaluateBuilt(name)).get(name);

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
  const core = newCore({ require, process, Buffer }, builtFile);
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

const withTimeLimit = new vm.Script('attempt()');
let compile;

/** What the input throws, if anything. If it ran out of time on a busy machine, it gets a longer try. */
function faultOf(input, timeout = TIME_LIMIT) {
  compile ??= newInterpreter();
  globalThis.attempt = () => compile(input);
  const before = process.cpuUsage();
  try {
    return void withTimeLimit.runInThisContext({ timeout, displayErrors: false });
  } catch (thrown) {
    compile = undefined;
    const { user, system } = process.cpuUsage(before);
    const wasStarved = thrown.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' && (user + system) / 1000 < TIME_LIMIT && timeout === TIME_LIMIT;
    return wasStarved ? faultOf(input, 10 * TIME_LIMIT) : String(thrown.stack ?? thrown.value ?? thrown).split('\n').slice(0, 6).join('\n');
  }
}

const [first, count] = process.argv.slice(2).map(Number);
for (let seed = first; seed < first + count; seed++) {
  const input = inputFor(seed);
  if (seed % INPUTS_PER_INTERPRETER === 0) compile = undefined;
  const fault = faultOf(input);
  if (fault === undefined) continue;
  fs.writeSync(1, `${JSON.stringify({ seed, ...input, fault })}\n`);
  process.exitCode = 1;
}
fs.writeSync(1, `${count} inputs\n`);
