// Lexical scopes, and the binding of names to variables.
import type { Binding, LexicalVariable, Sub } from './ast';
import type { CompileTime } from './compile-time';

export class Scope {
  readonly names = new Map<string, Binding>();
  /** Declared in the current statement, and not visible until it ends. */
  pending: [name: string, binding: Binding][] = [];
  /** The variables that the current statement has declared. */
  declared: LexicalVariable[] = [];
  /** Whether compile-time code has run in it. */
  hasRunCode = false;
  /** A class that ends with the scope, or at the next `class` or `package` in it. */
  openClass: string | undefined = undefined;

  /** The nearest scope around it that declares anything, so that a look-up does not slow down with the nesting. */
  private readonly outer: Scope | undefined;

  constructor(readonly parent: Scope | undefined) {
    this.outer = parent === undefined || parent.names.size + parent.pending.length > 0 ? parent : parent.outer;
  }

  introducePending(): void {
    if (this.pending.length === 0) return;
    for (const [name, binding] of this.pending) this.names.set(name, binding);
    this.pending = [];
  }

  takeDeclared(): LexicalVariable[] {
    return this.declared.splice(0);
  }

  find(name: string): Binding | undefined {
    let binding = this.names.get(name);
    for (let scope = this.outer; binding === undefined && scope !== undefined; scope = scope.outer) binding = scope.names.get(name);
    return binding;
  }

  /** Every name that is visible, for a string eval. */
  visible(): Map<string, Binding> {
    return new Map([...(this.parent?.visible() ?? []), ...this.names]);
  }
}

/**
 * Notes that `user` refers to a variable. Closures capture the instance that is live when they are made; a named sub,
 * which exists before any code has run, captures the first instance. A variable that only a string eval might use is
 * made reachable without being kept alive.
 */
export function noteUse(variable: LexicalVariable, user: Sub, compileTime: CompileTime, keepsAlive = true): void {
  for (let sub: Sub | undefined = user; sub !== undefined && sub !== variable.owner; sub = sub.parent) {
    variable.isCaptured = true;
    if (keepsAlive) sub.captures.add(variable);
    if (sub.kind !== 'closure') {
      variable.staticIndex ??= compileTime.addStaticVariable(variable);
      return;
    }
  }
}
