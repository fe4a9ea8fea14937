// The base class of encodings.
import { bless } from '../../builtins/language/references';
import { derefHash } from '../../core/dereference';
import { die } from '../../core/errors';
import { callMethod, callScalarMethod } from '../../core/methods';
import { defineFunction, defineSub } from '../../core/native';
import { globNamed } from '../../core/symbols';
import type { SubBody } from '../../values/code';
import { toInteger, toText } from '../../values/convert';
import { newHashRef } from '../../values/hash';
import { blessedStash, isReference } from '../../values/references';
import { read } from '../../values/scalar';
import type { Value } from '../../values/types';
import { copyOf, defineEncoding, mimeName } from '../Encode';
import { loadModules, setVersion } from '../module-definition';

function renew(encoding: Value): Value {
  const copy = derefHash(copyOf(encoding));
  copy.set('renewed', toInteger(copy.get('renewed')) + 1);
  return copy;
}

const METHODS: Record<string, (object: Value, ...values: Value[]) => Value> = {
  Define: (invocant, name, ...aliases) =>
    defineEncoding(isReference(invocant) ? invocant : bless(newHashRef(['Name', name]), invocant), name, ...aliases),
  name: (object) => derefHash(object).get('Name'),
  mime_name: (object) => mimeName(callScalarMethod(object, 'name')),
  renew,
  new_sequence: renew,
  renewed: (object) => derefHash(object).get('renewed') ?? 0,
  needs_lines: () => 0,
  perlio_ok: () => 1,
};

export function install(): void {
  loadModules('Encode');
  setVersion('Encode::Encoding', '2.08');
  globNamed('Encode::Encoding::CARP_NOT').array.assign(['Encode', 'Encode::Encoder']);
  for (const [name, method] of Object.entries(METHODS)) defineFunction(`Encode::Encoding::${name}`, method);
  for (const [name, synonym] of [['encode', 'fromUnicode'], ['decode', 'toUnicode']]) {
    defineFunction(`Encode::Encoding::${name}`, (object) =>
      die(`${blessedStash(object)?.name ?? toText(object)}->${name}() not defined!`),
    );
    const forward: SubBody = ([object, ...args], context) => callMethod(read(object), name, args, context);
    defineSub(`Encode::Encoding::${synonym}`, forward, { takesAliases: true });
  }
}
