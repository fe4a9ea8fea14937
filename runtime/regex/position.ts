// `pos`.
import { HINT } from '../core/hints';
import { hintIsOn } from '../core/sites';
import { toInteger, toStr } from '../values/convert';
import { ReferentDetails } from '../values/counted';
import { ElementMagic, realCell } from '../values/elements';
import { release, retain } from '../values/lifetime';
import { HAS_POSITION, magicScalar, Scalar } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { decodeUtf8Leniently, encodeUtf8 } from '../values/utf8';

/** The cell that keeps the `pos` of `cell`: itself, unless it stands for an element that has since come to exist. */
export function positionHolder(cell: Scalar): Scalar {
  const magic = cell.magic;
  if (magic === HAS_POSITION || !(magic instanceof ElementMagic)) return cell;
  return magic.deferred && magic.get() !== undefined ? realCell(cell) : cell;
}

export function setPosition(cell: Scalar, offset: number, afterEmptyMatch: boolean): void {
  const details = cell.details ?? (cell.details = new ReferentDetails());
  details.position = offset;
  details.positionAfterEmptyMatch = afterEmptyMatch;
  if (cell.magic === undefined) cell.magic = HAS_POSITION;
}

export function clearPosition(cell: Scalar): void {
  if (cell.details !== undefined) cell.details.position = undefined;
  if (cell.magic === HAS_POSITION) cell.magic = undefined;
}

/** The value of a cell, quickly if its only magic is a `pos`. */
export function positionedValue(cell: Scalar): Value {
  return cell.magic === HAS_POSITION ? cell.value : cell.get();
}

export function position(slot: Slot): Value {
  if (!(slot instanceof Scalar)) return undefined;
  const cell = positionHolder(slot);
  const offset = cell.details?.position;
  if (offset === undefined) return undefined;
  const value = positionedValue(cell);
  if (typeof value !== 'object') return offset;
  const str = toStr(value);
  if (typeof str === 'string') return offset;
  return hintIsOn(HINT.bytes) ? encodeUtf8(str.text.slice(0, offset)).length : str.indexAt(Math.min(offset, str.text.length));
}

function assignPosition(cell: Scalar, value: Value): void {
  if (value === undefined) return clearPosition(cell);
  const str = toStr(positionedValue(cell));
  const bytes = typeof str !== 'string' && hintIsOn(HINT.bytes) ? encodeUtf8(str.text) : undefined;
  const length = (bytes ?? str).length;
  const wanted = toInteger(value);
  const index = wanted < 0 ? Math.max(wanted + length, 0) : Math.min(wanted, length);
  if (bytes !== undefined) setPosition(cell, decodeUtf8Leniently(bytes.slice(0, index)).length, false);
  else setPosition(cell, typeof str === 'string' ? index : str.offsetOf(index), false);
}

class PositionMagic {
  readonly isLvalue = true;

  constructor(private readonly target: Scalar) {}

  get(): Value {
    return position(this.target);
  }

  set(_cell: Scalar, value: Value): void {
    assignPosition(positionHolder(this.target), value);
  }

  free(): void {
    release(this.target);
  }
}

/** `pos` as an lvalue. */
export function positionCell(cell: Scalar): Scalar {
  return magicScalar(new PositionMagic(retain(cell)));
}
