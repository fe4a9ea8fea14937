import { declaredCode, toList } from '../core/calls';
import { die, warn } from '../core/errors';
import { assignGlob, warnOfReplacement } from '../core/glob-assignment';
import { interpreter } from '../core/interpreter';
import { callMethod, findMethod } from '../core/methods';
import { defineFunction, defineSub, nothing } from '../core/native';
import { currentStash } from '../core/sites';
import type { Stash } from '../core/stash';
import { stashNamed } from '../core/symbols';
import { PerlArray } from '../values/array';
import { isTrue, toInteger, toText } from '../values/convert';
import { IMPORTED } from '../values/glob';
import { blessedStash } from '../values/references';
import { readAll, referToScalar } from '../values/scalar';
import { LIST, type Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { loadModules, setVariable, setVersion, textsOf, variable } from './module-definition';
import { overridableCaller } from './overridable-builtins';
import { namesMatching } from './perl-patterns';

const isVerbose = (): boolean => isTrue(variable('Exporter::Verbose'));
const withoutAmpersand = (name: string): string => (name[0] === '&' ? name.slice(1) : name);
const listed = (module: Stash, array: string): string[] =>
  textsOf(module.symbols.get(array)?.slots.array?.values() ?? []).map(withoutAmpersand);

function taggedNames(module: Stash, tag: string): string[] | undefined {
  const names = module.symbols.get('EXPORT_TAGS')?.slots.hash?.get(fromText(tag));
  return names instanceof PerlArray ? textsOf(names.values()).map(withoutAmpersand) : undefined;
}

function copySymbol(module: Stash, importer: Stash, symbol: string): void {
  const hasSigil = /^\W/.test(symbol) && symbol.charCodeAt(0) < 0x80;
  const [sigil, name] = hasSigil ? [symbol[0], symbol.slice(1)] : ['&', symbol];
  if (!Object.hasOwn(IMPORTED, sigil)) die(`Can't export symbol: ${symbol}`);
  const [source, target] = [module.glob(name), importer.glob(name)];
  if (sigil === '&') {
    const [code, old] = [declaredCode(source), target.code];
    if (old !== undefined && old !== code && (old.traits.isConstant || interpreter.warnGlobally)) {
      warnOfReplacement(target.fullName, old, code);
    }
    target.setCode(code);
  } else assignGlob(target, sigil === '$' ? referToScalar(source.scalar) : sigil === '@' ? source.array : sigil === '%' ? source.hash : source);
  target.imported |= IMPORTED[sigil as keyof typeof IMPORTED];
}

/** Expands tags, patterns and negations. A tag that does not exist adds to `problems`. */
function selectNames(module: Stash, requests: string[], allowed: Set<string>, problems: string[]): string[] {
  const selected = new Set<string>();
  const traces = isVerbose() && requests.some((request) => /^[/!:]/.test(request));
  for (const request of requests[0]?.[0] === '!' ? [':DEFAULT', ...requests] : requests) {
    const removes = request[0] === '!';
    const wanted = removes ? request.slice(1) : request;
    const pattern = /^\/(.*)\/$/s.exec(wanted)?.[1];
    let names: string[] | undefined = [withoutAmpersand(wanted)];
    if (wanted[0] === ':') names = wanted === ':DEFAULT' ? listed(module, 'EXPORT') : taggedNames(module, wanted.slice(1));
    else if (pattern !== undefined) names = namesMatching(pattern, [...allowed]);
    if (names === undefined) problems.push(`"${wanted.slice(1)}" is not defined in %${module.name}::EXPORT_TAGS`);
    if (traces) warn(`Import ${removes ? 'del' : 'add'}: ${names?.join(' ') ?? ''} `);
    for (const name of names ?? []) selected[removes ? 'delete' : 'add'](name);
  }
  return [...selected];
}

function refuseFailures(module: Stash, names: string[]): void {
  const listedToFail = listed(module, 'EXPORT_FAIL');
  const doubtful = listedToFail.length === 0 ? [] : names.filter((name) => listedToFail.includes(name));
  if (doubtful.length === 0) return;
  const hasHandler = findMethod(module, 'export_fail') !== undefined;
  const failed = hasHandler ? textsOf(toList(callMethod(fromText(module.name), 'export_fail', doubtful, LIST))) : doubtful;
  for (const name of failed) warn(`"${name}" is not implemented by the ${module.name} module on this architecture`);
  if (failed.length > 0) die("Can't continue after import errors");
}

export function exportSymbols(moduleName: string, importer: Stash, values: Value[]): void {
  const module = stashNamed(moduleName);
  const requests = textsOf(values).filter((request) => {
    if (/^\d/.test(request)) callMethod(fromText(moduleName), 'VERSION', [request]);
    return !/^\d/.test(request);
  });
  let names = listed(module, 'EXPORT');
  if (requests.length > 0) {
    const allowed = new Set([...names, ...listed(module, 'EXPORT_OK')]);
    const problems: string[] = [];
    // `use Module 1.0, ''` asks for a version and no symbols.
    names = values.length === 2 && requests.length === 1 && requests[0] === '' ? [] : selectNames(module, requests, allowed, problems);
    for (const problem of problems) warn(problem);
    const unknown = names.filter((name) => !allowed.has(name)).map((name) => `"${name}" is not exported by the ${moduleName} module\n`);
    if (problems.length + unknown.length > 0) die(`${unknown.join('')}Can't continue after import errors`);
  }
  refuseFailures(module, names);
  if (isVerbose()) warn(`Importing into ${importer.name} from ${moduleName}: ${names.toSorted().join(', ')}`);
  for (const name of names) copySymbol(module, importer, name);
}

function addTags(array: string, tags: Value[]): Value[] {
  const module = currentStash();
  const given = textsOf(tags.length > 0 ? tags : module.glob('EXPORT_TAGS').hash.keys());
  module.glob(array).array.pushAll(given.flatMap((tag) => taggedNames(module, tag) ?? tag).map(fromText));
  const others = given.filter((tag) => taggedNames(module, tag) === undefined);
  if (interpreter.warnGlobally && others.length > 0) warn(`${others.join(', ')} are not tags of ${module.name}`);
  return [];
}

const classNameOf = (invocant: Value): string => blessedStash(invocant)?.name ?? toText(invocant);

export function install(): void {
  loadModules('strict');
  setVersion('Exporter', '5.79');
  const packageAtLevel = overridableCaller('Exporter::import');
  for (const name of ['ExportLevel', 'Debug']) setVariable(`Exporter::${name}`, 0);
  setVariable('Exporter::Verbose', variable('Exporter::Verbose') ?? 0);
  defineSub('Exporter::import', (args, context) => {
    const [module, ...requests] = readAll(args);
    const importer = packageAtLevel(toInteger(variable('Exporter::ExportLevel')));
    if (module === 'Exporter' && requests[0] === 'import') copySymbol(stashNamed('Exporter'), importer, 'import');
    else exportSymbols(classNameOf(module), importer, requests);
    return nothing(context);
  });
  defineFunction(
    'Exporter::export',
    (module, importer, ...requests) => void exportSymbols(classNameOf(module), stashNamed(toText(importer)), requests),
  );
  defineFunction('Exporter::export_to_level', (module, level, _ignored, ...requests) => {
    return callMethod(module, 'export', [fromText(packageAtLevel(toInteger(level)).name), ...requests]);
  });
  defineFunction('Exporter::export_tags', (...tags) => addTags('EXPORT', tags));
  defineFunction('Exporter::export_ok_tags', (...tags) => addTags('EXPORT_OK', tags));
  defineFunction('Exporter::export_fail', (_module, ...names) => names);
  defineFunction('Exporter::require_version', (module, wanted) => callMethod(classNameOf(module), 'VERSION', [wanted]));
}
