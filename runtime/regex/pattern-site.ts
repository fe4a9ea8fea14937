// Patterns that are put together at run time.
import { die } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { NOT_OVERLOADED, convertOverloaded, overloadBinary, overloadMethod, overloadOnly, overloadsOf } from '../core/overload';
import type { Code } from '../values/code';
import { toStr } from '../values/convert';
import { retain, temporary } from '../values/lifetime';
import { isReference } from '../values/references';
import { ScalarRef } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { concatStr, textOf, WideString } from '../values/wide-string';
import { type CodeSpan, NO_CODE, Pattern, patternCompiler, patternIn } from './pattern';

/** Compiles the code that a string brings into a pattern under `use re 'eval'`. */
export type CodeCompiler = (perl: Str) => Code;

/** A `(?{ })` or `(??{ })` that is written in the program. */
export class CodeBlock {
  constructor(
    readonly sourceText: Str,
    readonly code: Code,
  ) {}
}

export function codeBlock(sourceText: Str, code: Code): CodeBlock {
  // A match that only interpolates a pattern may run this.
  interpreter.hasHooks = true;
  return new CodeBlock(sourceText, code);
}

/** An array in a pattern. Its items stay apart, because each may be overloaded or hold code. */
export function patternItems(separator: Value, items: Value[]): Value[] {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}

const OPERATION = 'regexp compilation';

/** What an object stands for in a pattern, by its `qr` or `""` overloading. */
function resolveOverloading(value: Value): Value {
  if (!isReference(value) || overloadsOf(value) === undefined) return value;
  const quoted = overloadOnly('qr', value);
  if (quoted !== NOT_OVERLOADED) return patternIn(quoted) ?? die('Overloaded qr did not return a REGEXP');
  const converted = convertOverloaded(value, '""');
  return converted === value ? (patternIn(value) ?? toStr(value)) : resolveOverloading(converted);
}

const overloadsConcatenation = (part: Value): boolean =>
  overloadMethod('.', part) !== undefined || overloadMethod('.=', part) !== undefined;

/** Joins the parts by their overloaded `.`, if any has one. Code blocks then count as mere text. */
function concatenateOverloaded(parts: (Value | CodeBlock)[]): (Value | CodeBlock)[] {
  const first = parts.findIndex(
    (part) => !(part instanceof CodeBlock) && overloadsConcatenation(part) && overloadMethod('qr', part) === undefined,
  );
  if (first < 0) return parts;
  let joined: Value = '';
  for (const each of parts) {
    const part = each instanceof CodeBlock ? each.sourceText : overloadMethod('qr', each) === undefined ? each : resolveOverloading(each);
    const result: Value | typeof NOT_OVERLOADED = overloadBinary('.', joined, part, true);
    joined = result === NOT_OVERLOADED ? concatStr(toStr(joined), toStr(part, OPERATION)) : result;
  }
  return [joined];
}

/** Something that is the same whenever the part gives the same text, or undefined if only converting it would tell. */
function identityOf(part: Value | Value[] | CodeBlock): Value {
  if (typeof part !== 'object' || part instanceof WideString) return part;
  return part instanceof ScalarRef && overloadsOf(part) === undefined ? patternIn(part) : undefined;
}

/** An operator that interpolates. It remembers its last pattern, which it nearly always needs again. */
export class PatternSite {
  private last: Pattern | undefined = undefined;
  private lastSource: Str | undefined = undefined;
  /** What `last` was joined from, so that the same parts need not be joined again. */
  private lastParts: Value[] = [];
  /** The same for a pattern that has the code of `qr` objects. It holds no count, since only those objects keep their code alive. */
  private lastWithCode: { parts: Value[]; pattern: Pattern } | undefined = undefined;
  /** The pattern of an operator with `/o`, once it has run. */
  private fixed: Pattern | undefined = undefined;
  private readonly compilesOnce: boolean;
  private readonly preserves: boolean;
  private readonly flags: string;

  constructor(flags: string) {
    this.compilesOnce = flags.includes('o');
    this.preserves = flags.includes('p');
    this.flags = flags.replace('o', '');
  }

  /** The pattern for one expression. */
  of(value: Value, compileCode?: CodeCompiler): Pattern {
    if (this.fixed !== undefined) return this.fixed;
    const resolved = typeof value === 'string' ? value : resolveOverloading(value);
    const quoted = patternIn(resolved);
    if (quoted === undefined) return this.settle(this.fromSource(toStr(resolved, OPERATION), compileCode));
    return this.settle(this.preserves ? temporary(quoted.copy(`${quoted.flags}p`)) : quoted);
  }

  join(parts: (Value | Value[] | CodeBlock)[], compileCode?: CodeCompiler): Pattern {
    if (this.fixed !== undefined) return this.fixed;
    if (this.last !== undefined && this.isLastJoin(parts, this.lastParts)) return this.last;
    if (this.lastWithCode !== undefined && this.isLastJoin(parts, this.lastWithCode.parts)) return temporary(this.lastWithCode.pattern.copy());
    let source: Str = '';
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      if (Array.isArray(part)) return this.join([...(index > 0 ? [source] : []), ...parts.slice(index).flat()], compileCode);
      if (part instanceof CodeBlock || (typeof part === 'object' && (overloadsOf(part) !== undefined || patternIn(part)?.codes.length))) {
        const joined = this.joinWithCode(concatenateOverloaded([source, ...parts.slice(index).flat()]), parts.length === 1, compileCode);
        if (compileCode === undefined && parts.length > 1 && joined.codes.length > 0) this.lastWithCode = { parts: parts.map(identityOf), pattern: joined };
        return joined;
      }
      if (parts.length === 1) return this.of(part, compileCode);
      source = concatStr(source, toStr(part, OPERATION));
    }
    const pattern = this.fromSource(source, compileCode);
    if (pattern === this.last) this.lastParts = parts.map(identityOf);
    return this.settle(pattern);
  }

  private isLastJoin(parts: (Value | Value[] | CodeBlock)[], lastParts: Value[]): boolean {
    if (parts.length !== lastParts.length) return false;
    for (let index = 0; index < parts.length; index++) {
      const identity = identityOf(parts[index]);
      if (identity === undefined || identity !== lastParts[index]) return false;
    }
    return true;
  }

  /** The pattern for `split`; undefined for a single space, which splits as awk does. */
  forSplit(value: Value, compileCode?: CodeCompiler): Pattern | undefined {
    const pattern = this.of(value, compileCode);
    return pattern === this.last && textOf(pattern.source) === ' ' ? undefined : pattern;
  }

  private joinWithCode(parts: (Value | CodeBlock)[], isLone: boolean, compileCode: CodeCompiler | undefined): Pattern {
    const last = parts[parts.length - 1];
    if (!(last instanceof CodeBlock) && (isLone || parts.length === 1)) return this.of(last, compileCode);
    let source: Str = '';
    const spans: CodeSpan[] = [];
    const codes: Code[] = [];
    for (const each of parts) {
      const part = each instanceof CodeBlock ? each : resolveOverloading(each);
      const offset = textOf(source).length;
      source = concatStr(source, part instanceof CodeBlock ? part.sourceText : toStr(part, OPERATION));
      if (part instanceof CodeBlock) {
        spans.push({ start: offset, end: textOf(source).length });
        codes.push(part.code);
        continue;
      }
      const inner = patternIn(part);
      if (inner === undefined) continue;
      const shift = offset + textOf(inner.asStr()).indexOf(':') + 1;
      spans.push(...inner.compiled.spans.map(({ start, end }) => ({ start: start + shift, end: end + shift })));
      codes.push(...inner.codes);
    }
    return this.settle(codes.length === 0 ? this.fromSource(source, compileCode) : this.compile(source, spans, codes, compileCode));
  }

  private fromSource(source: Str, compileCode: CodeCompiler | undefined): Pattern {
    const { last, lastSource } = this;
    if (
      last !== undefined &&
      (source === lastSource || (typeof source === 'object' && typeof lastSource === 'object' && source.text === lastSource.text))
    ) {
      return last;
    }
    const pattern = this.compile(source, NO_CODE, NO_CODE, compileCode);
    if (pattern.codes.length === 0) {
      this.last = pattern;
      this.lastSource = source;
      this.lastParts = [];
    }
    return pattern;
  }

  private compile(source: Str, spans: readonly CodeSpan[], codes: readonly Code[], compileCode: CodeCompiler | undefined): Pattern {
    const compiled = patternCompiler().compileInterpolated(source, this.flags, spans, compileCode !== undefined);
    if (compiled.spans.length === 0) return new Pattern(source, this.flags, compiled);
    let given = 0;
    const all = compiled.spans.map((span) =>
      span.isWritten || compileCode === undefined ? codes[given++] : compileCode(compiled.codeIn(span)),
    );
    const pattern = temporary(new Pattern(source, this.flags, compiled, all));
    pattern.compileCode = compileCode;
    return pattern;
  }

  private settle(pattern: Pattern): Pattern {
    if (this.compilesOnce) this.fixed = retain(pattern);
    return pattern;
  }
}

export function patternSite(flags: string): PatternSite {
  return new PatternSite(flags);
}
