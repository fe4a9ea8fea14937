/**
 * What a builtin gives. `integer` is a JavaScript number that is whole and below 10^15; `numeric` and `string` are
 * never undef. A `contextual` helper takes the context as its first argument and returns a `Result`; a `list` helper
 * always returns an array, of which scalar context takes the last item.
 */
export type ResultType = 'integer' | 'numeric' | 'string' | 'boolean' | 'any' | 'contextual' | 'list';

/** A function of the language, as the parser, the analysis and the lowering all see it. */
export interface Builtin {
  /** What `prototype "CORE::name"` says. */
  readonly prototype: string | undefined;
  /**
   * How the operands are parsed and reach the helper, where that is not as the prototype says. Its notation:
   *
   *     $   a Value                     _   a Value, `$_` if left out      @   the rest, as a Value[]
   *     \$  a Scalar, to write to       \@  a PerlArray                    \%  a PerlHash
   *     *   a Value; a bareword gives its Glob
   *     >   like `*`, but an undefined variable or element first gets a reference to a new glob
   *     ^   the rest, as a Scalar[] of aliases
   *     ~   like `@`, but `$_` if there is no operand at all
   *     ;   what follows is optional. A missing operand is not passed, so a rest parameter can tell it from undef.
   */
  readonly operands?: string;
  /** The function that compiled code calls. Builtins without one have their own lowering. */
  readonly helper?: string;
  /** The chunk that exports the helper, if runtime/index.ts does not: see core/chunks.ts. */
  readonly chunk?: string;
  readonly result: ResultType;
  /** Perl's name for the operator in messages, where it is not the keyword. */
  readonly description?: string;
  /** It changes nothing, calls no Perl code but overloads, and makes no temporaries. */
  readonly isPure?: boolean;
  /** Under `use bytes`, its scalar operands are replaced by their internal bytes. */
  readonly heedsBytes?: boolean;
}

export type BuiltinTable = Record<string, Builtin>;
