import { type Feature, hasFeature } from '../../runtime/core/features';
import { HINT, type Hints } from '../../runtime/core/hints';
import { interpreter } from '../../runtime/core/interpreter';
import { isAlwaysInMain, splitName } from '../../runtime/core/symbols';
import { enablesCategory } from '../../runtime/core/warning-categories';
import { limitMessage } from '../../runtime/core/limits';
import { growStack } from '../../runtime/host/stack';
import { describeLastRead } from '../../runtime/io/diagnostics';
import type { Str } from '../../runtime/values/types';
import { decodeUtf8Leniently, isAscii } from '../../runtime/values/utf8';
import { WideString } from '../../runtime/values/wide-string';
import type { BarewordNode, Binding, CompileState, GlobalNode, LexicalVariable, Sigil, Sub } from './ast';
import type { ClassScope } from './classes';
import type { CompileTime, Place } from './compile-time';
import { Scanner } from './scanner';
import { noteUse, Scope } from './scopes';
import { checkSharing } from './slips';
import type { SourceFile } from './source';
import type { ForwardDeclaration } from './subs';
import { isAtConflictMarker, nearText, refuseStrayCharacter, runawayHint, warnOfMissingOperator } from './syntax-errors';
import { isKeyword } from './words';

/** Ends a parse. The message is perl's, with the errors queued before it. */
export class ParseFailure {
  constructor(
    readonly message: string,
    readonly at: number,
    /** Whether perl would go on to say that compilation was aborted. */
    readonly isQueued: boolean,
  ) {}
}

export const MAX_NESTING = 20_000;
const LONG_CHAIN = 150;
const SHALLOW_NESTING = 150;
const MAX_NAME_LENGTH = 1019;
const MAX_QUEUED_ERRORS = 10;
const NEVER_LONE = /::(?:[ab]|_\w*|ISA|EXPORT\w*|VERSION|OVERLOAD|AUTOLOAD|DATA|)$/;

/** The state of one parse. The grammar is in the functions that take it. */
export class Parser {
  scanner: Scanner;
  scope = new Scope(undefined);
  sub!: Sub;
  /** Whether a source filter has changed the text. */
  isFiltered = false;
  /** The `class` whose fields and methods are being declared. */
  classScope: ClassScope | undefined = undefined;
  /** Whether the brace that starts the next statement is known to be a hash. */
  startsWithHash = false;
  /** The barewords of the current statement that are not under `strict subs`, and those of the current sub that are. */
  barewords: BarewordNode[] = [];
  strictBarewords: BarewordNode[] = [];
  /** Whether the source was a string with the UTF8 flag. */
  isWideSource = false;
  /** Whether `say`, `state`, `fc` and signatures work without `use feature`. */
  isLenient = false;
  /** Whether `__END__` opens `main::DATA`. */
  isProgram = false;
  /** The code that follows the end of the source, wherever that turns out to be. */
  postlude = '';
  isEval = false;
  /** The offset whose line the current statement is said to be on, if not its start. A brace moves it, as in perl. */
  lineAnchor: number | undefined = undefined;
  /** The package arrays that have been named. */
  readonly packageArrays = new Set<string>();
  /** The statements that declared lexical subs without a body. */
  readonly forwardDeclarations = new Map<LexicalVariable, ForwardDeclaration>();
  /** The subs that have been declared as `:lvalue`, and not defined yet. */
  readonly lvalueDeclarations = new Set<string>();
  /** The last quoted text that had a newline in it. */
  multilineString: { start: number; end: number; delimiters: string } | undefined = undefined;
  /** Where each sub was called before it was declared. */
  readonly earlyCalls = new Map<string, Place[]>();
  private readonly errors: { message: string; at: number }[] = [];
  private nesting = 0;
  private readonly loneNames = new Map<string, Place | undefined>();

  constructor(
    readonly source: SourceFile,
    readonly compileTime: CompileTime,
    public state: CompileState,
  ) {
    this.scanner = new Scanner(source.text, source);
  }

  /** Whether `shift` with no operand takes from `@ARGV`, as it does outside a sub. */
  get shiftsArgv(): boolean {
    return this.sub.kind === 'main' || (this.sub.kind === 'named' && /^(?:BEGIN|END|INIT|CHECK|UNITCHECK)$/.test(this.sub.name));
  }

  get packageName(): string {
    return this.state.packageName ?? this.compileTime.ask('start', '');
  }

  get hints(): Hints {
    return this.state.hints;
  }

  hint(bit: number): boolean {
    return (this.state.hints.bits & bit) !== 0;
  }

  feature(name: Feature): boolean {
    return hasFeature(this.state.hints, name);
  }

  get isUtf8(): boolean {
    return this.isWideSource || this.hint(HINT.utf8);
  }

  /** Source bytes as the string that they spell. */
  decode(bytes: string): Str {
    return this.isUtf8 && !isAscii(bytes) ? new WideString(decodeUtf8Leniently(bytes)) : bytes;
  }

  changeState(changes: Partial<CompileState>): void {
    const { file, packageName, hints } = { ...this.state, ...changes };
    const same = file === this.state.file && packageName === this.state.packageName && hints === this.state.hints;
    if (!same) this.state = this.compileTime.addState(file, packageName, hints);
  }

  place(at = this.scanner.at): Place {
    const file = this.source.file(at);
    if (file !== this.state.file) this.changeState({ file });
    return { state: this.state, line: this.source.line(at) };
  }

  // Errors and warnings

  where(at: number): string {
    return `at ${this.source.file(at)} line ${this.source.line(at)}`;
  }

  get hasErrors(): boolean {
    return this.errors.length > 0;
  }

  /** Ends the parse with the queued errors and then `message`, which is complete. */
  abort(message: string, at = this.scanner.at, isQueued = false): never {
    throw new ParseFailure(this.errors.map((error) => error.message).join('') + message, this.errors[0]?.at ?? at, isQueued);
  }

  /** An error that ends the parse at once. In a string eval it replaces the queued ones, which perl keeps in `$@`. */
  fail(message: string, at = this.scanner.at): never {
    if (this.isEval) this.errors.length = 0;
    return this.failAfterErrors(message, at);
  }

  failAfterErrors(message: string, at: number): never {
    return this.abort(`${message} ${this.where(at)}${describeLastRead()}.\n`, at);
  }

  /** An error after which parsing goes on. */
  error(message: string, at = this.scanner.at, suffix = `${describeLastRead()}.`): void {
    this.errors.push({ message: `${message} ${this.where(at)}${suffix}\n`, at });
    if (this.errors.length >= MAX_QUEUED_ERRORS) this.abort(`${this.source.file(at)} has too many errors.\n`);
  }

  /** An error that quotes the source around the cursor. */
  errorNear(message: string): void {
    const scanner = this.scanner;
    if (scanner.peek() === '') return this.error(message, scanner.at, ', at EOF');
    this.error(message, scanner.at, `, near "${nearText(this)}"${runawayHint(this)}`);
  }

  syntaxError(): never {
    refuseStrayCharacter(this);
    if (isAtConflictMarker(this)) this.error('Version control conflict marker', this.scanner.at, `, near "${this.source.lineText(this.scanner.at).slice(0, 7)}"`);
    warnOfMissingOperator(this, (word) => isKeyword(this, word));
    this.errorNear('syntax error');
    return this.abort('', this.scanner.at, true);
  }

  unsupported(what: string, at = this.scanner.at): never {
    return this.fail(`perl2js does not support ${what}`, at);
  }

  /** Whether a category of warnings is on, for checks that cost something. */
  warns(category: string, { warnings } = this.hints): boolean {
    return interpreter.forcedWarnings ?? (warnings === undefined ? interpreter.warnGlobally : enablesCategory(warnings, category));
  }

  warn(category: string, message: string, at = this.scanner.at): void {
    if (this.warns(category)) this.compileTime.warn(category, false, message, this.place(at));
  }

  warnByDefault(category: string, message: string, at = this.scanner.at): void {
    this.compileTime.warn(category, true, message, this.place(at));
  }

  // Tokens

  expect(text: string): void {
    if (this.scanner.accept(text)) return;
    if (text === '}' && this.scanner.atEnd) {
      this.error('Missing right curly or square bracket', this.scanner.at, this.scanner.outer === undefined ? ', at end of line' : ', within string');
    }
    this.syntaxError();
  }

  acceptComma(): boolean {
    return this.scanner.accept(',') || this.scanner.takeText('=>');
  }

  /** Takes a name that may have package separators, with no white space before it. */
  takeName(allowApostrophe = true): string | undefined {
    const scanner = this.scanner;
    const unicode = this.isUtf8;
    let name = scanner.takeIdentifier(unicode) ?? '';
    for (;;) {
      if (scanner.startsWith('::')) scanner.position += 2;
      else if (name !== '' && allowApostrophe && scanner.sees(unicode ? /'[A-Za-z_\x80-\xff]/y : /'[A-Za-z_]/y) && this.feature('apostrophe_as_package_separator')) scanner.position++;
      else return name === '' ? undefined : name.length > MAX_NAME_LENGTH ? this.fail('Identifier too long') : name;
      name += `::${scanner.take(/\d\w*/y)?.[0] ?? scanner.takeIdentifier(unicode) ?? ''}`;
    }
  }

  /** The next word, without taking it. */
  peekWord(): string | undefined {
    this.scanner.peek();
    return this.scanner.lookAhead(() => this.takeName(false));
  }

  acceptWord(word: string): boolean {
    this.scanner.peek();
    return this.scanner.startsWith(word) && this.peekWord() === word && this.scanner.takeText(word);
  }

  /** Parses `text`, which stands at `at` in the file, in place of the file. */
  within<Parsed>(text: string, at: number, parse: () => Parsed): Parsed {
    const outer = this.scanner;
    this.scanner = new Scanner(text, this.source, at, outer);
    try {
      return parse();
    } finally {
      this.scanner = outer;
    }
  }

  anchorAtNextTerm(): void {
    const scanner = this.scanner;
    if (scanner.outer === undefined) this.lineAnchor = scanner.at + scanner.lookAhead(() => scanner.take(/[\s,]*/y)?.[0].length ?? 0);
  }

  descend(): void {
    if (++this.nesting === SHALLOW_NESTING) growStack();
    if (this.nesting > MAX_NESTING) this.fail(limitMessage(`Code is nested more than ${MAX_NESTING} levels deep`));
  }

  /** A long chain of operators, subscripts or method calls makes a deep tree, which the later passes recurse into. */
  extendChain(length: number): void {
    if (length === LONG_CHAIN) growStack();
  }

  ascend(): void {
    this.nesting--;
  }

  // Scopes and names

  /** Parses within a new lexical scope. */
  scoped<Parsed>(parse: () => Parsed): Parsed {
    const { scope, state, classScope } = this;
    this.scope = new Scope(scope);
    const parsed = parse();
    if (this.scope.hasRunCode) this.compileTime.leaveScope();
    this.scope = scope;
    this.state = state;
    this.classScope = classScope;
    return parsed;
  }

  declare(name: string, isState = false, at = this.scanner.at): LexicalVariable {
    const sigil = name[0] as LexicalVariable['sigil'];
    const variable: LexicalVariable = { name, sigil, owner: this.sub, isState, isCaptured: isState, staticIndex: undefined };
    const inStatement = this.scope.pending.some(([pending]) => pending === name);
    if (inStatement || this.scope.names.has(name)) {
      const what = sigil === '&' ? 'subroutine' : 'variable';
      this.warn('shadow', `"${isState ? 'state' : 'my'}" ${what} ${name} masks earlier declaration in same ${inStatement ? 'statement' : 'scope'}`, at);
    }
    this.scope.pending.push([name, variable]);
    if (!isState) this.scope.declared.push(variable);
    else if (this.sub.kind === 'closure') this.sub.stateVariables.push(variable);
    else variable.staticIndex = this.compileTime.addStaticVariable(variable);
    return variable;
  }

  /** What a name with its sigil is bound to. A lexical variable is noted as used. */
  lookUp(name: string): Binding | undefined {
    const binding = this.scope.find(name);
    if (typeof binding !== 'object') return binding;
    checkSharing(this, binding);
    noteUse(binding, this.sub, this.compileTime);
    return binding;
  }

  /** The visible names, all made reachable from code that is compiled later. */
  scopeForEval(): Map<string, Binding> {
    const visible = this.scope.visible();
    for (const binding of visible.values()) {
      if (typeof binding === 'string') continue;
      binding.isCaptured = true;
      noteUse(binding, this.sub, this.compileTime, false);
    }
    this.sub.hasStringEval = true;
    return visible;
  }

  qualify(name: string): string {
    const [packageName, base] = splitName(name);
    return `${packageName?.replace(/^(?:main::|::)+(?=.)/, '') ?? this.packageName}::${base}`;
  }

  global(sigil: Sigil, name: string, at: number): GlobalNode {
    const qualified = this.qualify(name);
    return { kind: 'global', at, sigil, glob: this.compileTime.bindGlob(qualified), name: qualified };
  }

  /** Notes a use of a package variable or handle by name, which might be a slip if it is the only one. */
  mention({ name, at, sigil }: GlobalNode, isDeclared: boolean): void {
    if (sigil === '@') this.packageArrays.add(name);
    if (this.isProgram) this.loneNames.set(name, this.loneNames.has(name) || isDeclared || sigil === '&' ? undefined : this.place(at));
  }

  /** Notes a name that perl itself uses in this package, so that one mention of it is no slip. */
  noteSharedName(name: string): void {
    if (this.isProgram) this.loneNames.set(this.qualify(name), undefined);
  }

  warnOfLoneNames(): void {
    for (const [name, place] of this.loneNames) {
      const isSpecial = name.startsWith('main::') && isAlwaysInMain(name.slice(6));
      if (place === undefined || isSpecial || NEVER_LONE.test(name)) continue;
      if (!this.compileTime.ask('shared', name)) this.compileTime.warn('once', false, `Name "${name}" used only once: possible typo`, place);
    }
  }

  topic(at: number): GlobalNode {
    return this.global('$', '_', at);
  }
}
