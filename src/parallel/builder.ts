// The state of compiling one kernel. The compiler is also the proof of purity: it refuses what it has no code for.
import type { KernelInput, Operation } from '../../runtime/parallel/kernel';
import type { Expression, LexicalVariable } from '../parse/ast';
import { sigilOf, unwrap } from '../parse/nodes';
import type { Tree } from '../parse/traverse';

/** Thrown with the reason why code cannot be a kernel. */
export class Refusal {
  constructor(readonly reason: string) {}
}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export function orRefusal<Made>(make: () => Made): Made | Refusal {
  try {
    return make();
  } catch (thrown) {
    if (thrown instanceof Refusal) return thrown;
    throw thrown;
  }
}

/** JavaScript for a value. `any` is a number, a boolean or undefined. */
export interface Fragment {
  readonly text: string;
  readonly type: 'number' | 'boolean' | 'any';
}

export interface Local extends Fragment {
  /** A loop variable, which is an alias. */
  readonly isFixed: boolean;
}

/** Something outside the kernel. `node` is the variable or constant that holds it, or a reference to it. */
export interface Outside extends KernelInput {
  readonly node: Expression;
}

export interface LoopTarget {
  readonly labels: readonly string[];
  readonly next: string;
  readonly last: string;
}

type Identity = LexicalVariable | string;

const MAX_NODES = 2000;
const MAX_UPDATES = 200;

const DESCRIPTIONS: Partial<Record<Tree['kind'], string>> = {
  string: 'a string', interpolation: 'a string', bareword: 'a string', method: 'a method call', match: 'a regex', substitute: 'a regex', split: 'a regex',
  anonymousArray: 'a reference', anonymousHash: 'a reference', reference: 'a reference', closure: 'a closure', evalBlock: 'eval', evalString: 'eval',
  readline: 'input', list: 'a list', range: 'a list', slice: 'a slice', doBlock: 'a do block', element: 'a hash or a nested array', deref: 'a dereference',
  assign: 'an assignment as a value', compoundAssign: 'an assignment as a value', step: '++ or -- as a value', stateInit: 'a state variable',
};

export function nameOf(node: Expression): string {
  return node.kind === 'lexical' ? node.variable.name : node.kind === 'global' ? node.sigil + node.name.replace(/^main::/, '') : 'a constant';
}

export function refuseNode(node: Tree): never {
  if (node.kind === 'lexical' || node.kind === 'global') return refuse(`it uses ${nameOf(node)}${node.kind === 'lexical' ? ' as a whole' : ''}`);
  return refuse(`it uses ${DESCRIPTIONS[node.kind] ?? ('name' in node ? node.name : 'operator' in node ? `the operator ${node.operator}` : node.kind)}`);
}

function identityOf(node: Expression): Identity | undefined {
  return node.kind === 'lexical' ? node.variable : node.kind === 'global' ? node.sigil + node.name : node.kind === 'unitConstant' ? `constant ${node.index}` : undefined;
}

export const isSameVariable = (first: Expression, second: Expression): boolean => identityOf(first) !== undefined && identityOf(first) === identityOf(second);

export class KernelBuilder {
  readonly inputs: Outside[] = [];
  readonly targets: Outside[] = [];
  readonly updates: [Operation, number][] = [];
  /** The JavaScript variables to declare. */
  readonly names: string[] = ['held'];
  /** What to run at the start of each batch. */
  readonly setup: string[] = [];
  readonly loops: LoopTarget[] = [];
  tellsStrings = false;
  bindsTopic = false;
  hasInnerLoop = false;
  /** In a sub: how many arguments it has shifted, and how many it reads. */
  shifted = 0;
  arity = 0;
  private readonly locals = new Map<Identity | undefined, Local>();
  private nodeCount = 0;
  /** Roughly, the machine operations of one iteration. An inner loop or a call makes it infinite. */
  cost = 0;

  constructor(readonly isSub: boolean) {}

  countNode(): void {
    this.cost++;
    if (++this.nodeCount > MAX_NODES) refuse('it is too long');
  }

  newName(base: string): string {
    const name = `${base}_${this.names.length}`;
    this.names.push(name);
    return name;
  }

  local(node: Expression): Local | undefined {
    return this.locals.get(identityOf(node));
  }

  declare(node: Expression, type: Fragment['type'], isFixed = false): string {
    if (node.kind === 'lexical' ? node.variable.sigil !== '$' || node.variable.isState : nameOf(node) !== '$_' && !isFixed) refuse(`it declares ${nameOf(node)}`);
    const text = this.newName(`$${nameOf(node).replace(/\W/g, '')}`);
    this.locals.set(identityOf(node), { text, type, isFixed });
    return text;
  }

  /** Compiles a body in which a variable is that of a loop. `compile` gets its name. */
  withLoopVariable(node: Expression, compile: (name: string) => string): string {
    if (node.kind === 'global' && nameOf(node) !== '$_') refuse(`its variable ${nameOf(node)} is global`);
    this.bindsTopic ||= node.kind === 'global';
    const outer = this.local(node);
    const text = compile(this.declare(node, 'number', true));
    if (outer === undefined) this.locals.delete(identityOf(node));
    else this.locals.set(identityOf(node), outer);
    return text;
  }

  /** What stands outside the kernel for a scalar, array or sub. */
  outside(written: Expression, kind: Outside['kind']): Outside {
    const isThroughReference = written.kind === 'deref' && kind !== 'scalar';
    const node = isThroughReference ? unwrap(written.operand) : written;
    const sigil = node.kind === 'unitConstant' ? '$' : sigilOf(node);
    const isPlain = node.kind === 'global' ? /::[A-Za-z]\w*$|::_\w/.test(node.name) || nameOf(node) === '$_' : !(node.kind === 'lexical' && node.declares);
    const expected = isThroughReference ? '$' : { scalar: '$', array: '@', sub: '&' }[kind];
    if (identityOf(node) === undefined || sigil !== expected || !isPlain) refuseNode(node);
    if (this.local(node) !== undefined) refuse(`it uses ${nameOf(node)} as a reference`);
    // The caller's loop may have made it an alias of its variable.
    if (this.isSub && node.kind === 'global' && sigil === '$') refuseNode(node);
    return { kind, node };
  }

  private indexIn(list: Outside[], wanted: Outside): number {
    const index = list.findIndex(({ kind, node, argumentCount }) => kind === wanted.kind && argumentCount === wanted.argumentCount && isSameVariable(node, wanted.node));
    return index >= 0 ? index : list.push(wanted) - 1;
  }

  /** The placeholder of something that the kernel reads. */
  input(node: Expression, kind: Outside['kind'], argumentCount?: number): string {
    return `#${this.indexIn(this.inputs, { ...this.outside(node, kind), argumentCount })}`;
  }

  /** The index of something that the kernel changes. */
  target(node: Expression, kind: 'scalar' | 'array'): number {
    const target = this.outside(node, kind);
    if (this.isSub || nameOf(target.node) === '$_') refuse(`it changes ${nameOf(target.node)}`);
    return this.indexIn(this.targets, target);
  }

  /** The statement that logs a change. */
  log(operation: Operation, target: number, value: string): string {
    if (this.updates.length === MAX_UPDATES) refuse('it is too long');
    return `log(${this.updates.push([operation, target]) - 1}, ${value});`;
  }
}
