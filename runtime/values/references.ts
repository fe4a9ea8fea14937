import { type Referent, ReferentDetails } from './counted';
import { referToScalar, type Scalar } from './scalar';
import { radixText } from './digits';
import type { Reference, Value } from './types';

const ADDRESS_STEP = 24;
const FIRST_ADDRESS = 0x55d0_0000_1000;
let addressCount = 0;

export function isReference(value: Value): value is Reference {
  return typeof value === 'object' && value.kind !== 'wide' && value.kind !== 'special';
}

export function referentOf(reference: Reference): Referent {
  return reference.kind === 'scalarRef' ? reference.target : reference;
}

/** The value that refers to `referent`: itself, unless it is a scalar. */
export function referenceTo(referent: Referent): Reference {
  return referent.kind === 'cell' ? referToScalar(referent as Scalar) : (referent as Reference);
}

export function detailsOf(referent: Referent): ReferentDetails {
  return (referent.details ??= new ReferentDetails());
}

/** A number that stands for the referent. None is ever used twice. */
export function addressOf(referent: Referent): number {
  return FIRST_ADDRESS + ADDRESS_STEP * (detailsOf(referent).serial ||= ++addressCount);
}

/** The package that a value is blessed into, if it is an object. */
export function blessedStash(value: Value): Referent['stash'] {
  return typeof value !== 'object' ? undefined : value.kind === 'scalarRef' ? value.target.stash : value.stash;
}

/** `Class=HASH(0x...)`, whatever the class overloads. */
export function describeReference(reference: Reference): string {
  const referent = referentOf(reference);
  const plain = referent.referenceType + (detailsOf(referent).addressText ??= `(0x${radixText(addressOf(referent), 16)})`);
  return referent.stash === undefined ? plain : `${referent.stash.name}=${plain}`;
}
