import { callee, callScalar } from '../core/calls';
import { blessInto } from '../core/destructors';
import { derefScalar } from '../core/dereference';
import { die } from '../core/errors';
import { defineFunction } from '../core/native';
import { globNamed, stashNamed } from '../core/symbols';
import { selectOutput } from '../io/handle-functions';
import { toText } from '../values/convert';
import { referToScalar, temporaryScalar } from '../values/scalar';
import { loadModules, setVersion } from './module-definition';

export function install(): void {
  setVersion('SelectSaver', '1.02');
  loadModules('Carp', 'Symbol');
  defineFunction('SelectSaver::new', (...values) => {
    if (values.length < 1 || values.length > 2) die('usage: SelectSaver->new( [FILEHANDLE] )');
    const qualify = callee(globNamed('Symbol::qualify'));
    const previous = selectOutput(...values.slice(1).map((handle) => callScalar(qualify, [handle])));
    return referToScalar(blessInto(temporaryScalar(previous), stashNamed(toText(values[0]))));
  });
  defineFunction('SelectSaver::DESTROY', (saver) => selectOutput(derefScalar(saver).get()));
}
