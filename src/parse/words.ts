// Terms that start with a word: keywords, calls and barewords.
import { BUILTINS } from '../../runtime/builtins/table/index';
import type { Feature } from '../../runtime/core/features';
import { HINT } from '../../runtime/core/hints';
import { NAMESAKE } from '../../runtime/unit/steps';
import { fromText } from '../../runtime/values/wide-string';
import type { BarewordNode, Expression } from './ast';
import { parseBuiltin } from './builtins';
import { overrideOf, parseCall, parseIndirectMethodCall, parseParenthesizedArguments, prototypeIn } from './calls';
import { KEYWORD_PARSERS } from './keywords';
import { isOneScalar, stringNode } from './nodes';
import { VERSION_STRING, versionStringNode } from './numbers';
import type { Parser } from './parser';
import { parseQuoteLike, QUOTE_WORDS } from './quotes';
import { parseListSlices } from './terms';
import { peekOperator } from './variables';

const FEATURE_OF_KEYWORD: Record<string, Feature> = {
  say: 'say', state: 'state', fc: 'fc', evalbytes: 'evalbytes', __SUB__: 'current_sub', isa: 'isa',
  given: 'switch', when: 'switch', default: 'switch', break: 'switch', try: 'try', catch: 'try', finally: 'try', defer: 'defer',
  class: 'class', field: 'class', method: 'class', ADJUST: 'class', __CLASS__: 'class', any: 'keyword_any', all: 'keyword_all',
};

/** Keywords that never start a term. */
const RESERVED = new Set('if elsif else unless while until for foreach and or xor eq ne lt gt le ge cmp package use no format isa given when default'.split(' '));

/** Keywords that an imported sub cannot replace. `do` and `require` can be, but keep their own syntax. */
const FIXED = new Set(
  `defined delete do eval exists goto grep last local map my next our pos print printf prototype redo require return say scalar sort
   split state study sub undef __FILE__ __LINE__ __PACKAGE__`.split(/\s+/),
);

/** Whether a program that never enabled `say`, `state` or `fc` would fail in perl for using it here. */
function isAcceptedLeniently(parser: Parser, word: string): boolean {
  if (!parser.isLenient || (word !== 'say' && word !== 'state' && word !== 'fc')) return false;
  if (word === 'state' && !parser.scanner.sees(/\s*\(?\s*[$@%]\w+\s*[=;,)]/y)) return false;
  if (word !== 'state' && parser.scanner.sees(/\s*->/y)) return false;
  const isDefinedSomewhere = new RegExp(`\\bsub\\s+(?:[\\w:]*::)?(?:${word}|AUTOLOAD)\\b|\\*(?:[\\w:]*::)?${word}\\b`).test(parser.source.text);
  return !isDefinedSomewhere && !parser.compileTime.ask('sub', parser.qualify(word));
}

export function isKeyword(parser: Parser, word: string): boolean {
  return Object.hasOwn(FEATURE_OF_KEYWORD, word) ? parser.feature(FEATURE_OF_KEYWORD[word]) : isAnyKeyword(word);
}

/** Whether a word is a keyword when all features are on. */
function isAnyKeyword(word: string): boolean {
  return BUILTINS.has(word) || KEYWORD_PARSERS.has(word) || RESERVED.has(word) || QUOTE_WORDS.has(word) || word === 'x' || word === 'not';
}

function parseKeyword(parser: Parser, word: string, at: number, isForced: boolean): Expression {
  if (QUOTE_WORDS.has(word)) return word === 'qw' ? parseListSlices(parser, parseQuoteLike(parser, word)) : parseQuoteLike(parser, word);
  const parse = KEYWORD_PARSERS.get(word);
  if (parse !== undefined) return parse(parser, at, word, isForced);
  if (BUILTINS.has(word)) return parseBuiltin(parser, word, at);
  parser.scanner.position = parser.scanner.tokenStart;
  return isForced && !RESERVED.has(word) ? parser.fail(`CORE::${word} is not a keyword`) : parser.syntaxError();
}

function callNamed(parser: Parser, qualified: string, at: number): Expression {
  const callee = parser.global('&', qualified, at);
  parser.mention(callee, true);
  const args = peekOperator(parser) === '(' ? parseParenthesizedArguments(parser) : undefined;
  const checksOrder = parser.sub.kind === 'main' && parser.warns('prototype');
  // Whether a sub of another file is declared yet depends on the order of loading, so the less that is assumed of it the better.
  if (!checksOrder && args?.every(isOneScalar) && !parser.compileTime.prototypeMatters(qualified, args.length)) return { kind: 'call', at: callee.at, callee, args };
  const facts = parser.compileTime.ask('prototype', qualified);
  const prototype = prototypeIn(facts);
  if (prototype === undefined && checksOrder && !parser.compileTime.ask('sub', qualified)) {
    const places = parser.earlyCalls.get(qualified) ?? [];
    places.push(parser.place(at));
    parser.earlyCalls.set(qualified, places);
  }
  const call = parseCall(parser, callee, qualified, prototype, args);
  return call.kind === 'call' && facts.startsWith('L') ? { ...call, isLvalue: true } : call;
}

function bareword(parser: Parser, name: string, at: number): BarewordNode {
  const node: BarewordNode = { kind: 'bareword', at, name, isAllowed: false };
  (parser.hint(HINT.strictSubs) ? parser.strictBarewords : parser.barewords).push(node);
  return node;
}

function parseName(parser: Parser, name: string, at: number): Expression {
  if (name.endsWith('::') && name.length > 2) {
    if (parser.warns('bareword') && !parser.compileTime.ask('package', name.slice(0, -2))) parser.warn('bareword', `Bareword "${name}" refers to nonexistent package`);
    return stringNode(at, fromText(name.slice(0, -2)));
  }
  if (name === 'elseif') parser.warnByDefault('syntax', 'elseif should be elsif');
  return parseCallOrMethod(parser, name, parser.qualify(name), at);
}

/** `name`, which as a sub would be `qualified`, may also be the method of an indirect call, or a bareword. */
function parseCallOrMethod(parser: Parser, name: string, qualified: string, at: number): Expression {
  if (peekOperator(parser) === '(') return callNamed(parser, qualified, at);
  const facts = parser.compileTime.ask('sub', qualified);
  if (parser.scanner.startsWith('->')) return facts ? callNamed(parser, qualified, at) : bareword(parser, name, at);
  const mayBeMethod = !/^[\s;]*\*|^$/.test(prototypeIn(facts) ?? '@') && (facts !== '' || !parser.compileTime.ask('handle', qualified));
  const indirect = mayBeMethod ? parseIndirectMethodCall(parser, name, facts !== '', (word) => isKeyword(parser, word)) : undefined;
  return indirect ?? (facts ? callNamed(parser, qualified, at) : bareword(parser, name, at));
}

export function parseWord(parser: Parser): Expression | undefined {
  const scanner = parser.scanner;
  const { at, position } = scanner;
  const version = scanner.take(VERSION_STRING)?.[0];
  if (version !== undefined && !scanner.sees(/\w|::/y)) {
    const isName = !version.includes('.') && (scanner.sees(/\s*=>/y) || parser.compileTime.ask('sub', parser.qualify(version)));
    if (!isName) return versionStringNode(version, at);
  }
  scanner.position = position;
  const first = scanner.takeIdentifier(parser.isUtf8);
  if (first !== undefined) {
    const isQuoted = QUOTE_WORDS.has(first) ? scanner.sees(/\s*=>/y) : scanner.lookAhead(() => peekOperator(parser) === '=' && scanner.startsWith('=>'));
    if (isQuoted) return stringNode(at, parser.decode(scanner.text.slice(position, scanner.position)));
  }
  let name = first;
  if (first === undefined || (scanner.startsWith('::') && !QUOTE_WORDS.has(first)) || (scanner.character() === "'" && !isKeyword(parser, first))) {
    scanner.position = position;
    const isBuiltin =
      first === 'CORE' && scanner.lookAhead(() => isAnyKeyword(parser.takeName(false)?.slice(6) ?? ''));
    name = parser.takeName(!isBuiltin);
  }
  if (name === undefined) return undefined;
  if (name.endsWith('::') ? scanner.sees(/[$@]/y) : scanner.startsWith("''") && !isKeyword(parser, name) && parser.feature('apostrophe_as_package_separator')) {
    parser.fail(`Bad name after ${name.endsWith('::') ? name : `${name}'`}`);
  }
  if (/^CORE::[^:]+$/.test(name)) return parseKeyword(parser, name.slice(6), at, true);

  const lexical = parser.lookUp(`&${name}`);
  if (typeof lexical === 'string') return parseCallOrMethod(parser, name, lexical, at);
  if (lexical !== undefined) return parseCall(parser, { kind: 'lexical', at, variable: lexical }, name, lexical.prototype);
  if (name === 'x' || !(isKeyword(parser, name) || isAcceptedLeniently(parser, name))) return parseName(parser, name, at);
  if (FIXED.has(name) || QUOTE_WORDS.has(name) || RESERVED.has(name)) return parseKeyword(parser, name, at, false);
  const override = overrideOf(parser, name);
  if (override === undefined && BUILTINS.has(name) && parser.compileTime.ask('override', parser.qualify(name)) === NAMESAKE) {
    parser.warn('ambiguous', `Ambiguous call resolved as CORE::${name}(), qualify as such or use &`);
  }
  return override === undefined ? parseKeyword(parser, name, at, false) : callNamed(parser, override, at);
}
