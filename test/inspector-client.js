// A debugger in the manner of DevTools: `node inspector-client.js BUNDLE FILE:LINE...` stops at the first breakpoint,
// steps over statements from there to the end of the program, and prints each pause in Perl's terms.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { SourceMapConsumer } = require('source-map');

const [bundle, ...breakpoints] = process.argv.slice(2);
const child = spawn(process.execPath, ['--inspect-brk=127.0.0.1:0', bundle], { stdio: ['ignore', 'ignore', 'pipe'] });
const scripts = new Map();
const pauses = [];
let send;

async function mappingsOf({ sourceMapURL }) {
  const map = JSON.parse(sourceMapURL.startsWith('data:') ? Buffer.from(sourceMapURL.split(',')[1], 'base64') : fs.readFileSync(sourceMapURL));
  const mappings = [];
  (await new SourceMapConsumer(map)).eachMapping(({ source, generatedLine, generatedColumn, originalLine, originalColumn, name }) => {
    const place = `${decodeURI(source)}:${originalLine}`;
    const isIgnored = map.ignoreList.some((index) => map.sources[index] === source);
    mappings.push({ start: { lineNumber: generatedLine - 1, columnNumber: generatedColumn }, place, statement: `${place}:${originalColumn}`, name, isIgnored });
  });
  return mappings;
}

function mappingAt({ scriptId, lineNumber, columnNumber }) {
  return scripts.get(scriptId)?.findLast(({ start }) => start.lineNumber < lineNumber || (start.lineNumber === lineNumber && start.columnNumber <= columnNumber));
}

async function prepareScript({ scriptId, sourceMapURL }) {
  const mappings = await mappingsOf({ sourceMapURL });
  scripts.set(scriptId, mappings);
  const edges = mappings.filter(({ isIgnored }, index) => isIgnored !== (mappings[index - 1]?.isIgnored ?? false));
  await send('Debugger.setBlackboxedRanges', { scriptId, positions: edges.map(({ start }) => start) });
  for (const wanted of breakpoints) {
    const found = mappings.find(({ place }) => place === wanted);
    if (found !== undefined) await send('Debugger.setBreakpoint', { location: { scriptId, ...found.start } });
  }
}

async function variablesOf({ location: { scriptId }, scopeChain }) {
  const lines = (await send('Debugger.getScriptSource', { scriptId })).scriptSource.split('\n');
  const named = scripts.get(scriptId).filter(({ name }) => name);
  const perlNames = new Map(named.map(({ start, name }) => [/^[\w$]*/.exec(lines[start.lineNumber].slice(start.columnNumber))[0], name]));
  const variables = {};
  for (const { object } of scopeChain.filter(({ type }) => type === 'block')) {
    for (const { name, value } of (await send('Runtime.getProperties', { objectId: object.objectId })).result) {
      const functionDeclaration = 'function () { return this[Symbol.for("debug.description")]?.(); }';
      variables[perlNames.get(name) ?? name] = value?.objectId ? (await send('Runtime.callFunctionOn', { objectId: value.objectId, functionDeclaration })).result.value : value?.description;
    }
  }
  return variables;
}

async function onPause({ callFrames, reason, data, hitBreakpoints = [] }) {
  const loading = [{ reason, auxData: data }, ...(data?.reasons ?? [])].find((cause) => cause.reason === 'instrumentation');
  if (loading !== undefined) await prepareScript(loading.auxData);
  if (reason === 'Break on start') await prepareScript({ ...callFrames[0].location, sourceMapURL: `${bundle}.map` });
  if (loading !== undefined || (pauses.length === 0 && hitBreakpoints.length === 0)) return send('Debugger.resume');
  const [top] = callFrames;
  const here = mappingAt(top.location);
  if (here === undefined || here.isIgnored) return send('Debugger.stepOut');
  const frames = callFrames.filter(({ location }) => mappingAt(location)?.isIgnored === false);
  pauses.push({ frames: frames.map((frame) => ({ name: mappingAt(frame.functionLocation).name, place: mappingAt(frame.location).place })), variables: await variablesOf(top) });
  const { scriptId } = top.location;
  const mappings = scripts.get(scriptId);
  const isHere = (mapping) => mapping?.statement === here.statement;
  const edges = mappings.filter((mapping, index) => isHere(mapping) !== isHere(mappings[index - 1]));
  const skipList = edges.flatMap(({ start }, index) => (index % 2 === 0 ? [{ scriptId, start, end: edges[index + 1].start }] : []));
  return send('Debugger.stepOver', { skipList });
}

async function attach(url) {
  const socket = new WebSocket(url);
  const waiting = [];
  send = (method, params) => new Promise((resolve, reject) => socket.send(JSON.stringify({ id: waiting.push({ resolve, reject }), method, params })));
  socket.onmessage = ({ data }) => {
    const { id, result, error, method, params } = JSON.parse(data);
    if (error !== undefined) waiting[id - 1].reject(new Error(error.message));
    else if (id !== undefined) waiting[id - 1].resolve(result);
    else if (method === 'Debugger.paused') onPause(params);
    else if (method === 'NodeRuntime.waitingForDisconnect') socket.close();
  };
  await new Promise((resolve) => (socket.onopen = resolve));
  await send('NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true });
  await send('Debugger.enable');
  await send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptWithSourceMapExecution' });
  await send('Runtime.runIfWaitingForDebugger');
}

child.stderr.once('data', (text) => attach(/ws:\S+/.exec(text)[0]));
child.on('close', () => console.log(JSON.stringify(pauses)));
process.on('exit', () => child.kill());
