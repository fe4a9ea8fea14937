// `use feature 'class'`. The parser turns each declaration into a BEGIN block that calls one of these.
import { PerlArray } from '../values/array';
import type { Code, Container } from '../values/code';
import { isTrue, toText } from '../values/convert';
import { PerlHash } from '../values/hash';
import { setPairs } from '../values/hash-filling';
import { Instance } from '../values/instance';
import { retain, temporary } from '../values/lifetime';
import { blessedStash, referenceTo } from '../values/references';
import { read, readAll, Scalar } from '../values/scalar';
import { LIST, type Slot, type Value, VOID } from '../values/types';
import { newContainer } from '../unit/unit';
import { callList, callScalar } from './calls';
import { blessInto } from './destructors';
import { die } from './errors';
import { frames } from './frames';
import { inheritsFrom, parentsOf } from './inheritance';
import { interpreter } from './interpreter';
import { callMethod } from './methods';
import { defineSub } from './native';
import { requireModule } from './require';
import type { Stash } from './stash';
import { findStash, stashNamed } from './symbols';
import { warnIf } from './warnings';

interface Field {
  readonly name: string;
  readonly parameter: string | undefined;
  /** `=`, `//=` or `||=`, with the sub that gives the default. */
  readonly operator: string;
  readonly initializer: Code | undefined;
}

export interface ClassDefinition {
  readonly stash: Stash;
  readonly parent: ClassDefinition | undefined;
  /** How many fields its ancestors have. */
  readonly firstField: number;
  readonly fields: Field[];
  readonly adjustments: Code[];
  isComplete: boolean;
}

const definitionOf = (name: Value): ClassDefinition => stashNamed(toText(name)).classDefinition as ClassDefinition;
const lineage = (definition: ClassDefinition | undefined): ClassDefinition[] => (definition === undefined ? [] : [...lineage(definition.parent), definition]);

function initializeField(object: Instance, { name, parameter, operator, initializer }: Field, parameters: PerlHash, className: string): Container {
  const container = newContainer(name);
  if (!(container instanceof Scalar)) return (container as PerlArray | PerlHash).assign(initializer === undefined ? [] : callList(initializer, [object]));
  const isGiven = parameter !== undefined && parameters.has(parameter);
  const given = isGiven ? parameters.delete(parameter) : undefined;
  if (parameter !== undefined && !isGiven && initializer === undefined) die(`Required parameter '${parameter}' is missing for "${className}" constructor`);
  const isAccepted = isGiven && (operator === '//=' ? given !== undefined : operator !== '||=' || isTrue(given));
  container.set(isAccepted || initializer === undefined ? given : callScalar(initializer, [object]));
  return container;
}

function construct(definition: ClassDefinition, args: Slot[]): Instance {
  const { stash } = definition;
  if (!definition.isComplete) die(`Cannot create an object of incomplete class "${stash.name}"`);
  if (args.length % 2 === 0) warnIf('misc', `Odd number of arguments passed to "${stash.name}" constructor`);
  const parameters = temporary(new PerlHash());
  setPairs(parameters, readAll(args), 1, 'subroutine entry');
  const object = blessInto(temporary(new Instance()), stash);
  const classes = lineage(definition);
  for (const field of classes.flatMap(({ fields }) => fields)) object.fields.push(initializeField(object, field, parameters, stash.name));
  for (const adjustment of classes.flatMap(({ adjustments }) => adjustments)) adjustment.body([object], VOID);
  if (parameters.size() > 0) die(`Unrecognised parameters for "${stash.name}" constructor: ${parameters.keys().map((key) => toText(key)).sort().join(', ')}`);
  return object;
}

function parentClass(specification: string): ClassDefinition {
  const [name, version] = specification.trim().split(/\s+/);
  // A package that holds only other packages has not been loaded.
  if ([...(findStash(name)?.symbols.keys() ?? [])].every((key) => key.endsWith('::'))) requireModule(name);
  const parent = findStash(name)?.classDefinition ?? die(`:isa attribute requires a class but "${name}" is not one`);
  if (version !== undefined) callMethod(name, 'VERSION', [version], VOID);
  return parent;
}

export function declareClass(name: Value, parentSpecification: Value): void {
  const stash = stashNamed(toText(name));
  if (stash.classDefinition !== undefined) die(`Cannot reopen existing class "${stash.name}"`);
  if (parentsOf(stash).length > 0) die(`Cannot create class ${stash.name} as it already has a non-empty @ISA`);
  const parent = parentSpecification === undefined ? undefined : parentClass(toText(parentSpecification));
  const firstField = parent === undefined ? 0 : parent.firstField + parent.fields.length;
  const definition = (stash.classDefinition = { stash, parent, firstField, fields: [], adjustments: [], isComplete: false });
  if (parent !== undefined) stash.glob('ISA').array.push(parent.stash.perlName);
  defineSub(`${stash.name}::new`, (args) => construct(definition, args));
}

export function completeClass(name: Value): void {
  definitionOf(name).isComplete = true;
}

export function addField(className: Value, name: Value, parameter: Value, operator: Value, initializer: Value): void {
  const definition = definitionOf(className);
  const parameterName = parameter === undefined ? undefined : toText(parameter);
  const owner = lineage(definition).find(({ fields }) => parameterName !== undefined && fields.some((field) => field.parameter === parameterName));
  if (owner !== undefined) {
    const user = owner === definition ? 'another field' : `class ${owner.stash.name}`;
    die(`Cannot apply a :param(${parameterName}) attribute to field ${toText(name)} because that name is already in use by ${user}`);
  }
  definition.fields.push({ name: toText(name), parameter: parameterName, operator: toText(operator), initializer: retain(initializer as Code | undefined) });
}

export function addAdjustment(className: Value, block: Value): void {
  definitionOf(className).adjustments.push(retain(block as Code));
}

function checkedInvocant(invocant: Value, { stash }: ClassDefinition, method: string): Instance {
  if (!(invocant instanceof Instance)) die(`Cannot invoke method "${method}" on a non-instance`);
  const own = blessedStash(invocant) as Stash;
  return own === stash || inheritsFrom(own, stash.name) ? invocant : die(`Cannot invoke a method of "${stash.name}" on an instance of "${own.name}"`);
}

/** The `$self` of the method that is starting. */
export function invocantOf(className: Value): Instance {
  const { args, code } = frames[interpreter.depth - 1];
  return checkedInvocant(read(args[0]), definitionOf(className), code?.name ?? '');
}

export function fieldOf(self: Value, className: Value, index: Value): Value {
  return referenceTo((self as Instance).fields[definitionOf(className).firstField + (index as number)]);
}

/** Defines the method of a `:reader` or `:writer` attribute. */
export function addAccessor(className: Value, index: Value, name: Value, writes: Value): void {
  const definition = definitionOf(className);
  const fullName = `${definition.stash.name}::${toText(name)}`;
  const expected = isTrue(writes) ? 1 : 0;
  defineSub(fullName, (args, context) => {
    const self = checkedInvocant(read(args[0]), definition, toText(name));
    const count = args.length - 1;
    if (count !== expected) die(`Too ${count < expected ? 'few' : 'many'} arguments for subroutine '${fullName}' (got ${count}; expected ${expected})`);
    const field = self.fields[definition.firstField + (index as number)];
    if (field instanceof PerlArray) return context === LIST ? field.values() : field.size();
    if (field instanceof PerlHash) return context === LIST ? field.pairs() : field.size();
    if (expected === 0) return (field as Scalar).get();
    (field as Scalar).set(read(args[1]));
    return self;
  });
}
