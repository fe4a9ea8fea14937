// Finds the subs that only read or write one field of their invocant, however that is spelled, by running them on
// stand-ins: an object that has the field, and perhaps a defined value. runtime/core/accessors.ts checks at each call that
// the arguments are like the stand-ins, and that no tie, overload or destructor could run.
import type { AssignNode, Block, BuiltinNode, Expression, LexicalVariable, Sub } from '../parse/ast';
import { flatten, isListTarget, isSpecial, sigilOf, unwrap } from '../parse/nodes';

export interface Access {
  readonly key: string;
  readonly result: 'field' | 'self' | 'value';
  readonly writes: boolean;
  /** What the sub must find in the field, to do no more than this. */
  readonly needs: 'defined' | 'true' | undefined;
}

/** A number or truth value that is known, or what a stand-in stands for. */
type Known = number | boolean | 'field' | 'self' | 'value' | 'undef';

const MAX_STATEMENTS = 6;
const ARGUMENTS = ['self', 'value'] as const;
const COMPARISONS: Partial<Record<string, (left: number, right: number) => boolean>> = {
  '==': (left, right) => left === right, '!=': (left, right) => left !== right,
  '<': (left, right) => left < right, '<=': (left, right) => left <= right,
  '>': (left, right) => left > right, '>=': (left, right) => left >= right,
};

/** Its methods give undefined for whatever they cannot follow, and for a `return`, which sets `returned`. */
class Trial {
  key: string | undefined;
  writes = false;
  needs: Access['needs'];
  returned: Known | undefined;
  private shifted = 0;
  private readonly variables = new Map<LexicalVariable, Known>();

  constructor(private readonly argumentCount: number) {}

  block({ statements }: Block): Known | undefined {
    let last: Known | undefined = 'undef';
    for (const statement of statements) {
      if (statement.kind === 'expression') last = this.value(statement.expression);
      else if (statement.kind === 'if' && statement.branches.length === 1) {
        const [{ condition, isNegated, body }] = statement.branches;
        const holds = this.truth(this.value(condition));
        const taken = holds !== isNegated ? body : statement.otherwise;
        last = holds === undefined ? undefined : taken === undefined ? false : this.block(taken);
      } else return undefined;
      if (last === undefined) return undefined;
    }
    return last;
  }

  private argument(index: number): Known {
    return this.shifted + index < this.argumentCount ? ARGUMENTS[this.shifted + index] : 'undef';
  }

  private isField(node: Expression): boolean {
    if (node.kind !== 'element' || node.container.kind !== 'deref' || sigilOf(node.container) !== '%' || node.key.kind !== 'string' || typeof node.key.value !== 'string') return false;
    return this.value(node.container.operand) === 'self' && (this.key ??= node.key.value) === node.key.value;
  }

  private truth(known: Known | undefined): boolean | undefined {
    if (known === 'field') this.needs = 'true';
    return known === undefined || known === 'self' || known === 'value' ? undefined : known !== 'undef' && Boolean(known);
  }

  private isDefined(known: Known | undefined): boolean | undefined {
    if (known === 'field') this.needs ??= 'defined';
    return known === undefined ? undefined : known !== 'undef';
  }

  private stopsAt(operator: string, known: Known | undefined): boolean | undefined {
    const holds = operator === '//' ? this.isDefined(known) : this.truth(known);
    return holds === undefined ? undefined : holds !== (operator === '&&');
  }

  private assignment({ target, value }: AssignNode): Known | undefined {
    const isList = isListTarget(target);
    const targets = flatten([target]);
    const takesAll = isList && isSpecial(unwrap(value), '@', '_');
    const values = takesAll ? targets.map((_target, index) => this.argument(index)) : [this.value(value)];
    if (isList && !takesAll && values[0] !== 'self') return undefined;
    if (!isList && values[0] === 'value' && this.isField(targets[0])) {
      this.writes = true;
      return 'value';
    }
    for (const [index, node] of targets.entries()) {
      const known = values[index];
      if (known === undefined || known === 'field' || node.kind !== 'lexical' || !node.declares || node.variable.isState || node.variable.sigil !== '$') return undefined;
      this.variables.set(node.variable, known);
    }
    return takesAll ? this.argumentCount - this.shifted : isList ? 1 : values[0];
  }

  private builtin({ name, args: [operand] }: BuiltinNode): Known | undefined {
    switch (name) {
      case 'shift': return isSpecial(operand, '@', '_') && this.shifted < this.argumentCount ? ARGUMENTS[this.shifted++] : undefined;
      case 'scalar': return this.value(operand);
      case 'exists': return this.isField(unwrap(operand)) || undefined;
      case 'defined': return sigilOf(unwrap(operand)) === '@' ? undefined : this.isDefined(this.value(operand));
      default: return undefined;
    }
  }

  private value(written: Expression): Known | undefined {
    const node = unwrap(written);
    switch (node.kind) {
      case 'number': return Number.isInteger(node.value) ? Number(node.value) : undefined;
      case 'lexical': return this.variables.get(node.variable);
      case 'global': return isSpecial(node, '@', '_') ? this.argumentCount - this.shifted : undefined;
      case 'lastIndex': return isSpecial(node.array, '@', '_') ? this.argumentCount - this.shifted - 1 : undefined;
      case 'element':
        if (isSpecial(node.container, '@', '_')) return node.key.kind === 'number' && (node.key.value === 0 || node.key.value === 1) ? this.argument(node.key.value) : undefined;
        return this.isField(node) ? (this.writes ? 'value' : 'field') : undefined;
      case 'assign': return this.assignment(node);
      case 'builtin': return this.builtin(node);
      case 'compoundAssign': case 'logical': {
        const left = /^(?:&&|\|\||\/\/)$/.test(node.operator) ? this.value(node.kind === 'logical' ? node.left : node.target) : undefined;
        const stops = this.stopsAt(node.operator, left);
        return stops ? left : stops === false && node.kind === 'logical' ? this.value(node.right) : undefined;
      }
      case 'conditional': case 'unary': {
        const holds = node.kind === 'conditional' || node.operator === '!' ? this.truth(this.value(node.kind === 'unary' ? node.operand : node.condition)) : undefined;
        return holds === undefined ? undefined : node.kind === 'unary' ? !holds : this.value(holds ? node.consequent : node.alternate);
      }
      case 'binary': {
        const left = this.value(node.left);
        const right = typeof left === 'number' ? this.value(node.right) : undefined;
        return typeof left === 'number' && typeof right === 'number' ? COMPARISONS[node.operator]?.(left, right) : undefined;
      }
      case 'return':
        this.returned ??= node.value && this.value(node.value);
        return undefined;
      default: return undefined;
    }
  }
}

function accessWith(sub: Sub, argumentCount: number): Access | undefined {
  if (sub.kind === 'main' || sub.signature !== undefined || sub.isLvalue || sub.prologue.length > 0 || sub.body.statements.length > MAX_STATEMENTS) return undefined;
  const trial = new Trial(argumentCount);
  const result = trial.block(sub.body) ?? trial.returned;
  const { key, writes, needs } = trial;
  return key !== undefined && (result === 'field' || result === 'self' || result === 'value') ? { key, result, writes, needs } : undefined;
}

/** What a call with only an invocant does, if it gives a field. */
export function getterOf(sub: Sub): Access | undefined {
  const access = accessWith(sub, 1);
  return access?.result === 'field' ? access : undefined;
}

/** What a call with one more argument does, if it stores that in a field. */
export function setterOf(sub: Sub): Access | undefined {
  const access = accessWith(sub, 2);
  return access?.writes && access.needs === undefined && access.result !== 'field' ? access : undefined;
}
