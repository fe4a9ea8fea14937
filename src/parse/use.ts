// `use`, `no`, `package` and BEGIN: the statements that act while the file is being parsed.
import type { SourceFilter } from '../../runtime/unit/source-filters';
import type { UseRequest } from '../../runtime/unit/steps';
import type { Expression, StatementForm, Sub } from './ast';
import { endOpenClass } from './classes';
import { parseExpression, startsTerm } from './expressions';
import { FilteredSource } from './filtered-source';
import { moduleFile } from './keywords';
import { overridable, overrideOf } from './calls';
import { builtinNode, flatten, listNode, stringNode } from './nodes';
import type { Parser } from './parser';
import { expressionBlock, parseBlock } from './statements';
import { parseSub } from './subs';
import { fromText } from '../../runtime/values/wide-string';
import { versionStringNode } from './numbers';

const VERSION = /v\d[\d_]*(?:\.\d[\d_]*)*(?![\w:])|\d[\d_]*(?:\.[\d_]*)*/y;

const isInBegin = (sub: Sub | undefined): boolean =>
  sub !== undefined && (sub.name === 'BEGIN' || isInBegin(sub.parent));

function applyFilters(parser: Parser, filters: readonly SourceFilter[]): void {
  let scanner = parser.scanner;
  while (scanner.outer !== undefined) scanner = scanner.outer;
  scanner.filtered ??= new FilteredSource(scanner, parser.postlude, () => isInBegin(parser.sub));
  for (const filter of filters) scanner.filtered.add(filter);
  parser.isFiltered = true;
}

/** Runs compile-time code, and takes on what it changed. */
export function runBegin(parser: Parser, action: Sub | UseRequest, at = parser.scanner.at - 1): void {
  if (parser.hasErrors) parser.failAfterErrors('BEGIN not safe after errors--compilation aborted', at);
  if (!parser.scope.hasRunCode) parser.compileTime.enterScope();
  parser.scope.hasRunCode = true;
  const outcome = parser.compileTime.begin(action, parser.place(at));
  parser.changeState({ hints: outcome.hints });
  for (const [name, target] of outcome.lexicals) {
    const sigil = name[0] as '$' | '@' | '%' | '&';
    const binding = typeof target === 'string' ? target : { name, sigil, owner: undefined, isState: true, isCaptured: true, staticIndex: target };
    parser.scope.names.set(name, binding);
  }
  if (outcome.filters.length > 0) applyFilters(parser, outcome.filters);
}

function plainValue(node: Expression): string | number | undefined {
  if (node.kind === 'number') return typeof node.value === 'number' && Object.is(node.value | 0, node.value) ? node.value : undefined;
  return node.kind === 'string' && typeof node.value === 'string' ? node.value : undefined;
}

/** The arguments of a `use`, if they are all plain. */
function literalArguments(list: Expression): UseRequest['args'] | undefined {
  const values = flatten([list]).map(plainValue);
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** `require Module; Module->VERSION(...); Module->import(...)`. */
function useAsCode(parser: Parser, { module = '', version, verb }: UseRequest, list: Expression | undefined, at: number): Expression {
  const file = stringNode(at, fromText(moduleFile(module)));
  const invocant = stringNode(at, fromText(module));
  const steps = [overridable(parser, 'require', [file], at) ?? builtinNode(at, 'require', file)];
  if (version !== undefined) steps.push({ kind: 'method', at, invocant, method: 'VERSION', args: [/^v|\..*\./.test(version) ? versionStringNode(version, at) : stringNode(at, version)] });
  if (verb !== undefined) steps.push({ kind: 'method', at, invocant, method: verb, args: list === undefined ? [] : [list] });
  return listNode(at, [...steps, listNode(at, [])]);
}

export function parseUse(parser: Parser, keyword: 'use' | 'no'): StatementForm {
  const scanner = parser.scanner;
  scanner.peek();
  const at = scanner.at;
  const request: UseRequest = { verb: keyword === 'use' ? 'import' : 'unimport', version: scanner.take(VERSION)?.[0], args: [] };
  let action: Sub | UseRequest = request;
  if (request.version === undefined) {
    request.module = parser.takeName() ?? parser.syntaxError();
    scanner.peek();
    const position = scanner.position;
    request.version = scanner.take(VERSION)?.[0];
    if (request.version !== undefined && /[,=]/.test(scanner.peek())) {
      request.version = undefined;
      scanner.position = position;
    }
    const outer = parser.scope;
    const sub = parseSub(parser, 'named', 'BEGIN', (own) => {
      const list = startsTerm(parser) ? parseExpression(parser) : undefined;
      if (list?.kind === 'list' && list.items.length === 0) request.verb = undefined;
      const args = list === undefined ? [] : literalArguments(list);
      if (args !== undefined && overrideOf(parser, 'require') === undefined) {
        request.args = args;
        return own.body;
      }
      // A `my` among the arguments belongs to the enclosing scope.
      for (const [name, binding] of parser.scope.pending) {
        outer.pending.push([name, binding]);
        if (typeof binding === 'object') binding.staticIndex ??= parser.compileTime.addStaticVariable(Object.assign(binding, { isCaptured: true, isState: true }));
      }
      parser.scope.takeDeclared();
      return expressionBlock(parser, useAsCode(parser, request, list, at), scanner.at - 1);
    });
    if (sub.body.statements.length > 0) action = sub;
  }
  if (!/^[;}]?$/.test(scanner.peek())) parser.syntaxError();
  runBegin(parser, action, scanner.at);
  return { kind: 'empty' };
}

/** Takes the version after the name of a package or class, if there is one. */
export function parsePackageVersion(parser: Parser): string | undefined {
  parser.scanner.peek();
  const version = parser.scanner.take(/v?[\d.][\w.]*/y)?.[0];
  if (version === undefined || /^(?:(?:0|[1-9]\d*)(?:\.\d+)?|v(?:0|[1-9]\d*)(?:\.\d{1,3}){2,})$/.test(version)) return version;
  const reasons: [RegExp, string][] = [
    [/^v?0\d/, 'no leading zeros'], [/^\d+\.(?![\d.])/, 'fractional part required'], [/_/, 'no underscores'], [/^\./, '0 before decimal required'],
    [/^\d+\.\d*\./, "dotted-decimal versions must begin with 'v'"], [/^v(?:\d+(?:\.\d*)?$|\.)/, 'dotted-decimal versions require at least three parts'],
    [/\.\d{4}/, 'maximum 3 digits between decimals'], [/\.$/, 'trailing decimal'],
  ];
  parser.errorNear(`Invalid version format (${reasons.find(([pattern]) => pattern.test(version))?.[1] ?? 'non-numeric data'})`);
  return undefined;
}

export function parsePackage(parser: Parser): StatementForm {
  const scanner = parser.scanner;
  scanner.peek();
  scanner.takeText("'");
  const name = (parser.takeName() ?? parser.syntaxError()).replace(/^(?:main::|::)+(?=.)/, '');
  parser.compileTime.declarePackage(name, parsePackageVersion(parser));
  const enter = (): void => {
    endOpenClass(parser);
    parser.changeState({ packageName: name });
    parser.classScope = undefined;
  };
  if (scanner.peek() === '{') {
    return parser.scoped(() => {
      enter();
      return { kind: 'bareBlock', body: parseBlock(parser), continuation: undefined };
    });
  }
  if (!/^[;}]?$/.test(scanner.peek())) parser.syntaxError();
  enter();
  return { kind: 'empty' };
}
