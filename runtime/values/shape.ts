// Hashes used as records share shapes, as JavaScript objects do, so that a constant key costs one comparison.
// A key extends a shared shape only if it occurs as a constant in the program or keeps coming; any other hash owns its shape.
import { KeyTable } from './key-table';

export const MAX_SHARED_KEYS = 64;
/** Bounds the memory that shapes take in a program that builds records in many different orders. */
let sharedShapesLeft = 50_000;

/** The same for the keys that are no constants. */
let learnedKeysLeft = 2000;
/** The same for the shapes that deleting a key leads to. */
let deletionShapesLeft = 10_000;
const MAX_LEARNED_LENGTH = 32;
const REMEMBERED_STRANGERS = 4;

/** Maps the keys of a hash to positions in its array of slots. */
export class Shape {
  private knownTable: KeyTable | undefined = undefined;
  private successors: Map<string, Shape> | undefined = undefined;
  /** The successors that hashes of this shape went on to most recently. */
  private recent: Shape | undefined = undefined;
  private earlier: Shape | undefined = undefined;
  private readonly lastKey: string | undefined;
  /** By position, the shapes that lack one of its keys. */
  private smaller: (Shape | undefined)[] | undefined = undefined;
  /** The latest keys that hashes left this shape for, because they were unknown. */
  private strangers: string[] | undefined = undefined;
  /** Whether a constant key remembers its position in this owned shape, which must then not change. */
  isRemembered = false;

  /** `keys` are those of a shared shape, in order; an owned shape has only its table. */
  constructor(
    readonly keys: readonly string[] | undefined,
    readonly parent?: Shape,
    private readonly addedKey?: Key,
  ) {
    this.lastKey = addedKey?.text;
  }

  /** The shape that adding a key leads to, if that has happened before. */
  successorFor(key: unknown): Shape | undefined {
    if (typeof key !== 'string') return undefined;
    if (this.recent?.lastKey === key) return this.recent;
    if (this.earlier?.lastKey === key) return this.earlier;
    const successor = this.successors?.get(key);
    if (successor === undefined) return undefined;
    this.earlier = this.recent;
    return (this.recent = successor);
  }

  get table(): KeyTable {
    return (this.knownTable ??= new KeyTable(this.keys?.slice() ?? []));
  }

  /** The shared shape that follows this shared one, which lacks the key, if there may be one. */
  withKey(text: string): Shape | undefined {
    const known = this.successorFor(text);
    const key = known?.addedKey ?? constantKeys.get(text) ?? this.learn(text);
    const successor = known ?? (key && this.extendedBy(key));
    if (key === undefined || successor === undefined) return undefined;
    key.extendedShape = this;
    return (key.extension = successor);
  }

  /** Treats a computed key as a constant once it has followed this shape twice, as those of parsed records do. */
  private learn(text: string): Key | undefined {
    if (learnedKeysLeft === 0 || text.length > MAX_LEARNED_LENGTH || text.charCodeAt(0) < 65) return undefined;
    const strangers = (this.strangers ??= []);
    if (!strangers.includes(text)) return void (strangers.push(text) > REMEMBERED_STRANGERS && strangers.shift());
    learnedKeysLeft--;
    // The name of a property is a string of its own, which keeps no longer one alive.
    return constantKey(Object.keys({ [text]: true })[0]);
  }

  /** The shared shape that has `key` as well, if there may be one. */
  extendedBy(key: Key): Shape | undefined {
    if (this.keys === undefined) return undefined;
    let successor = this.successors?.get(key.text);
    if (successor === undefined && this.keys.length < MAX_SHARED_KEYS && sharedShapesLeft > 0) {
      sharedShapesLeft--;
      successor = new Shape(this.keys.concat(key.text), this, key);
      (this.successors ??= new Map()).set(key.text, successor);
    }
    return successor;
  }

  /** The shared shape that lacks the key at `position`, if there may be one. */
  without(position: number): Shape | undefined {
    const known = this.smaller?.[position];
    if (known !== undefined || this.keys === undefined || this.parent === undefined || deletionShapesLeft <= 0) return known;
    deletionShapesLeft -= this.keys.length - position;
    return ((this.smaller ??= [])[position] = recordShape(this.keys.toSpliced(position, 1)));
  }

  static ownedWith(table: KeyTable | undefined): Shape {
    const owned = new Shape(undefined);
    owned.knownTable = table;
    return owned;
  }

  /** A shape with the same keys, whose table its hash may change. */
  toChange(): Shape {
    if (this.keys === undefined && !this.isRemembered) return this;
    return Shape.ownedWith(this.keys === undefined ? this.knownTable : new KeyTable(this.keys.length === 0 ? [] : this.keys.slice()));
  }
}

export const EMPTY_SHAPE = new Shape([]);
const NO_SHAPE = new Shape(undefined);

/** A constant hash key. It remembers its position, or -1, in the last two shapes that it met. */
export class Key {
  shape = NO_SHAPE;
  position = -1;
  otherShape = NO_SHAPE;
  otherPosition = -1;
  /** The same as `shape` if that has the key and no class overloads `%{}`, so that one comparison leads from a reference to the slot. */
  directShape = NO_SHAPE;
  /** The last step from one shape to the next that adding this key made. */
  extendedShape = NO_SHAPE;
  extension = NO_SHAPE;

  constructor(readonly text: string) {}

  positionIn(shape: Shape): number {
    return shape === this.shape ? this.position : shape === this.otherShape ? this.otherPosition : this.lookUp(shape);
  }

  private lookUp(shape: Shape): number {
    const position = shape.table.find(this.text);
    shape.isRemembered = true;
    this.otherShape = this.shape;
    this.otherPosition = this.position;
    this.shape = shape;
    this.position = position;
    this.directShape = position < 0 || !allowsDirectAccess ? NO_SHAPE : shape;
    return position;
  }
}

const constantKeys = new Map<string, Key>();
let allowsDirectAccess = true;

export function forbidDirectAccess(): void {
  allowsDirectAccess = false;
  for (const key of constantKeys.values()) key.directShape = NO_SHAPE;
}

export function constantKey(text: string): Key {
  let key = constantKeys.get(text);
  if (key === undefined) constantKeys.set(text, (key = new Key(text)));
  return key;
}

/** The shape of a hash literal whose keys are distinct constants. It is never changed. */
export function recordShape(keys: string[]): Shape {
  return keys.reduce<Shape | undefined>((shape, key) => shape?.extendedBy(constantKey(key)), EMPTY_SHAPE) ?? new Shape(keys);
}
