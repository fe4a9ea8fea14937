// The syntax tree. Sugar is gone by the time a node is made: `$_` is explicit, `A if B` is `B && A`, `$r->[0]` is an
// element of `@$r`, and each name is bound to its variable or glob.
import type { SubSpan } from '../../runtime/values/code';
import type { Hints } from '../../runtime/core/hints';
import type { Numeric, Str } from '../../runtime/values/types';

export type Sigil = '$' | '@' | '%' | '&' | '*';

export interface Positioned {
  /** The offset in the source file. */
  readonly at: number;
}

/** The file, package and pragmas that hold for a statement. */
export interface CompileState {
  /** Its place in the unit's table of states. */
  readonly index: number;
  readonly file: string;
  /** Undefined until a `package` statement: a file starts in the package of the code that loads it. */
  readonly packageName: string | undefined;
  readonly hints: Hints;
}

export interface LexicalVariable {
  /** With its sigil. */
  readonly name: string;
  readonly sigil: Exclude<Sigil, '*'>;
  /** Undefined for a variable of the code around a string eval. */
  readonly owner: Sub | undefined;
  readonly isState: boolean;
  /** Whether another sub, or a string eval, can see it. */
  isCaptured: boolean;
  /** Its place in the unit's table, if compile-time code or a named sub captures its first instance. */
  staticIndex: number | undefined;
  /** Whether a format names it, which then sees the instance of the running scope. */
  isInFormat?: boolean;
  /** A lexical sub's prototype. */
  prototype?: string;
  /** The class in `my Class $name`. */
  className?: string;
}

/** What a name in scope stands for: a lexical variable, or after `our` a qualified name. */
export type Binding = LexicalVariable | string;

export interface Parameter {
  readonly variable: LexicalVariable | undefined;
  readonly sigil: '$' | '@' | '%';
  readonly isOptional: boolean;
  readonly fallback?: { readonly operator: '=' | '//=' | '||='; readonly value: Expression };
}

/** Anything that compiles to one JavaScript function. */
export interface Sub extends Positioned {
  /** A closure is compiled inside its parent; the other kinds are pieces of the unit, compiled on their own. */
  readonly kind: 'main' | 'named' | 'closure';
  readonly parent: Sub | undefined;
  readonly name: string;
  readonly state: CompileState;
  body: Block;
  prototype: string | undefined;
  signature: Parameter[] | undefined;
  /** The variables that its signature declares. */
  parameterVariables: LexicalVariable[];
  attributes: string[];
  /** What a `method` does before its signature is bound. A sub that has any takes its invocant out of `@_`. */
  readonly prologue: Statement[];
  isLvalue: boolean;
  isMethod: boolean;
  isFormat: boolean;
  /** A `(?{ })`. It runs in the frame of the sub that matches, and what it localizes lasts until the match backtracks or ends. */
  isPatternCode?: boolean;
  /** The outer variables that it uses, and so keeps alive. */
  readonly captures: Set<LexicalVariable>;
  readonly stateVariables: LexicalVariable[];
  hasStringEval: boolean;
  /** For B::Deparse. A sub within a string, or behind a source filter, has none. */
  span?: SubSpan;
}

type Node<Kind extends string, Fields = unknown> = Positioned & { readonly kind: Kind } & Fields;

export type LexicalNode = Node<'lexical', { variable: LexicalVariable; declares?: boolean }>;
/** `glob` is an index into the unit's table of globs; `name` is qualified. */
export type GlobalNode = Node<'global', { sigil: Sigil; glob: number; name: string; declares?: boolean }>;
export type DerefNode = Node<'deref', { sigil: Sigil; operand: Expression }>;
/** A whole scalar, array, hash, sub or glob. */
export type VariableNode = LexicalNode | GlobalNode | DerefNode;
export type ElementNode = Node<'element', { container: VariableNode; key: Expression }>;
export type SliceNode = Node<'slice', { container: VariableNode; keys: Expression; withKeys: boolean }>;
export type ListNode = Node<'list', { items: Expression[]; parenthesized: boolean }>;
export type StringNode = Node<'string', { value: Str }>;
export type BarewordNode = Node<'bareword', { name: string; isAllowed: boolean }>;
export type AssignNode = Node<'assign', { target: Expression; value: Expression }>;
export type CompoundAssignNode = Node<'compoundAssign', { operator: string; target: Expression; value: Expression }>;
export type StepNode = Node<'step', { operator: '++' | '--'; isPrefix: boolean; target: Expression }>;
export type BinaryNode = Node<'binary', { operator: string; left: Expression; right: Expression }>;
export type LogicalNode = Node<'logical', { operator: '&&' | '||' | '//'; left: Expression; right: Expression }>;
export type ConditionalNode = Node<'conditional', { condition: Expression; consequent: Expression; alternate: Expression }>;
export type RangeNode = Node<'range', { left: Expression; right: Expression; threeDots: boolean }>;
/** Without `args` it is `&name;`, which shares `@_`. */
export type CallNode = Node<'call', { callee: VariableNode; args: Expression[] | undefined; hasAmpersand?: boolean; isLvalue?: boolean }>;
export type MethodNode = Node<'method', { invocant: Expression; method: string | Expression; args: Expression[] }>;
/** `isInterpolated` marks the `join` of an array in a string or pattern. */
export type BuiltinNode = Node<'builtin', { name: string; args: Expression[]; isInterpolated?: boolean }>;
/** `print`, `say`, `printf`, `system` and `exec`, which may have an indirect object. */
export type IndirectNode = Node<'indirect', { name: string; object: Expression | undefined; args: Expression[] }>;
export type IterationNode = Node<'iteration', { name: 'map' | 'grep' | 'any' | 'all'; body: Block; topic: GlobalNode; list: Expression[] }>;
export type SortNode = Node<'sort', { comparator: Block | Expression | undefined; a: GlobalNode; b: GlobalNode; list: Expression[] }>;
export type EvalStringNode = Node<'evalString', { code: Expression; scope: Map<string, Binding>; asBytes: boolean }>;
export type JumpNode = Node<'jump', { verb: 'next' | 'last' | 'redo' | 'goto'; label: string | Expression | undefined }>;

/** A piece of a regex: text, an interpolated value, or `(?{ ... })`. */
export type PatternPart = Expression | Node<'codeBlock', { text: Str; sub: Sub }>;
export interface PatternSource {
  readonly parts: PatternPart[];
  readonly flags: string;
  /** Under `use re 'eval'`, the scope that code in interpolated text sees. */
  readonly evalScope?: Map<string, Binding>;
  /** For a literal pattern, its source for V8, if it has one that can stand alone. */
  readonly draft?: () => string | undefined;
}
export type MatchNode = Node<'match', { pattern: PatternSource; subject: Expression; global: boolean; keepPosition: boolean; once: boolean }>;
export type SubstituteNode = Node<'substitute', { pattern: PatternSource; subject: Expression; replacement: Expression; global: boolean; copy: boolean }>;
export type TransliterateNode = Node<'transliterate', { search: number[]; replacement: number[]; flags: string; subject: Expression }>;
/** Without `pattern` it splits on white space, as awk does. */
export type SplitNode = Node<'split', { pattern: PatternSource | undefined; mayBeAwk: boolean; subject: Expression; limit: Expression | undefined }>;

export type Expression =
  | Node<'number', { value: Numeric }>
  | StringNode
  | Node<'versionString', { value: Str; literal: string }>
  /** A value that exists at compile time: that of a constant sub, or what `overload::constant` has made of a literal. */
  | Node<'unitConstant', { index: number; name?: string; isInteger?: boolean; isCopy?: boolean }>
  | Node<'interpolation', { parts: Expression[] }>
  | BarewordNode
  | VariableNode
  | ElementNode
  | SliceNode
  | Node<'listSlice', { list: Expression; indices: Expression }>
  | Node<'lastIndex', { array: VariableNode }>
  | Node<'globPart', { glob: VariableNode; part: Expression }>
  | ListNode
  | Node<'local', { target: Expression }>
  /** Runs `initialize` the first time only, then gives the variable. */
  | Node<'stateInit', { variable: LexicalNode; initialize: Expression }>
  /** A `my` with attributes: runs `apply`, then stands for `target`. */
  | Node<'attributed', { target: Expression; apply: Expression }>
  | AssignNode
  | CompoundAssignNode
  | StepNode
  | BinaryNode
  | Node<'comparisonChain', { operators: string[]; operands: Expression[] }>
  | LogicalNode
  | Node<'unary', { operator: '!' | '-' | '~' | '~.'; operand: Expression }>
  | ConditionalNode
  | RangeNode
  | Node<'reference', { operand: Expression }>
  | Node<'anonymousArray', { items: Expression[] }>
  | Node<'anonymousHash', { items: Expression[] }>
  | Node<'closure', { sub: Sub }>
  | CallNode
  | MethodNode
  | BuiltinNode
  /** A call of a function of the runtime that is no builtin, with scalar operands. */
  | Node<'intrinsic', { helper: string; chunk?: string; args: Expression[] }>
  | IndirectNode
  | IterationNode
  | SortNode
  | Node<'fileTest', { letter: string; operand: Expression }>
  | Node<'readline', { handle: Expression; isSafe: boolean }>
  | MatchNode
  | SubstituteNode
  | TransliterateNode
  | SplitNode
  | Node<'quoteRegex', { pattern: PatternSource }>
  | Node<'doBlock', { body: Block }>
  | Node<'evalBlock', { body: Block }>
  | EvalStringNode
  | Node<'return', { value: Expression | undefined }>
  | JumpNode
  | Node<'formatLine', { picture: Str; values: Expression[] }>;

export interface Block extends Positioned {
  readonly kind: 'block';
  readonly statements: Statement[];
}

export interface Branch extends Positioned {
  readonly line: number;
  readonly condition: Expression;
  readonly isNegated: boolean;
  readonly body: Block;
}

export type IfForm = { kind: 'if'; branches: Branch[]; otherwise: Block | undefined };
export type WhileForm = {
  kind: 'while';
  condition: Expression | undefined;
  /** Declared in the condition, and so new in each iteration. */
  variables: LexicalVariable[];
  body: Block;
  continuation: Block | undefined;
  /** `EXPR while COND` and `do {} while COND`, which `next` and `last` do not see. */
  modifier: 'before' | 'after' | undefined;
};
export type ForeachForm = {
  kind: 'foreach';
  variables: (LexicalNode | GlobalNode)[];
  list: Expression;
  body: Block;
  continuation: Block | undefined;
};
export type TryForm = { kind: 'try'; body: Block; error: LexicalVariable | undefined; handler: Block | undefined; cleanup: Block | undefined };

export type StatementForm =
  | { kind: 'expression'; expression: Expression }
  | IfForm
  | WhileForm
  | ForeachForm
  /** `{ ... }`: a loop that runs once. */
  | { kind: 'bareBlock'; body: Block; continuation: Block | undefined }
  /** The scope of the variables that a compound statement declares in its head. */
  | { kind: 'scope'; body: Block }
  | TryForm
  | { kind: 'defer'; body: Block }
  | { kind: 'given'; topic: GlobalNode; subject: Expression; body: Block }
  | { kind: 'when'; condition: Expression | undefined; body: Block }
  | { kind: 'lexicalSub'; variable: LexicalVariable; sub: Sub }
  | { kind: 'empty' };

export interface StatementHeader extends Positioned {
  readonly line: number;
  readonly state: CompileState;
  readonly labels: string[];
  /** Whether a `scope` statement around it has the same labels, and is where a `goto` lands. */
  readonly isInHeadScope?: boolean;
  /** The `my` variables that it adds to its block. */
  readonly declared: LexicalVariable[];
}

export type Statement = StatementForm & StatementHeader;
