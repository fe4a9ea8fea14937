import { FEATURES } from '../core/features';
import { callMethod } from '../core/methods';
import { warningOffsets } from '../core/warning-categories';
import { croakIn, definePragma, loadModules } from './module-definition';

function croak(message: string): never {
  return croakIn('experimental::import', message);
}

const IMPLIED = new Map([
  ['postderef', ['postderef_qq']],
  ['switch', ['smartmatch']],
  ['declared_refs', ['refaliasing']],
]);
const REMOVED = ['array_base', 'autoderef', 'lexical_topic'];

function switchExperiment(name: string, isOn: boolean): void {
  const [isFeature, hasWarning] = [Object.hasOwn(FEATURES, name), warningOffsets.has(`experimental::${name}`)];
  if (isOn && REMOVED.includes(name)) croak(`Experimental feature ${name} has been removed from perl`);
  if (!isFeature && !hasWarning) croak(`Can't ${isOn ? 'enable' : 'disable'} unknown feature ${name}`);
  if (isFeature) callMethod('feature', isOn ? 'import' : 'unimport', [name]);
  if (hasWarning) callMethod('warnings', isOn ? 'unimport' : 'import', [`experimental::${name}`]);
  for (const implied of IMPLIED.get(name) ?? []) switchExperiment(implied, isOn);
}

export function install(): void {
  loadModules('Carp', 'feature', 'version', 'warnings');
  definePragma('experimental', '0.035', (isOn, names) => names.forEach((name) => switchExperiment(name, isOn)));
}
