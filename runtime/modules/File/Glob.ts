import { interpreter } from '../../core/interpreter';
import { defineConstant, defineFunction, defineMagicScalar, defineSub, listOrLast } from '../../core/native';
import { currentStash } from '../../core/sites';
import { findGlob } from '../../core/symbols';
import { topicGlob } from '../../core/well-known';
import { type GlobIterator, globIterator } from '../../io/deferred';
import { toPath } from '../../io/diagnostics';
import { setErrno } from '../../io/errno';
import {
  CSH_FLAGS, expandPattern, expandPatterns, GLOB_FLAGS, globFailure, globOptions, iterateGlob,
} from '../../io/glob';
import { toInteger } from '../../values/convert';
import { IMPORTED } from '../../values/glob';
import { read, readAll } from '../../values/scalar';
import { exportSymbols } from '../Exporter';
import { defineAction, setExports, setVersion, textsOf } from '../module-definition';

const ABEND = -2;

/** Defines a sub that iterates in scalar context, with one state for each place that calls it. */
function defineIterator(name: string, expand: (pattern: string) => string[]): void {
  const states = new Map<number, GlobIterator>();
  defineSub(`File::Glob::${name}`, (args, context) => {
    const state = states.get(interpreter.site) ?? globIterator();
    states.set(interpreter.site, state);
    return iterateGlob(context, state, args.length > 0 ? read(args[0]) : topicGlob.scalar.get(), expand);
  });
}

function importSymbols(requests: string[]): void {
  const importer = currentStash();
  if (requests.includes(':nocase')) globOptions.flags |= GLOB_FLAGS.NOCASE;
  if (requests.includes(':case')) globOptions.flags &= ~GLOB_FLAGS.NOCASE;
  // Unless the operator has been overridden, it already does what csh_glob does.
  if (requests.includes(':globally') && findGlob('CORE::GLOBAL::glob')?.code !== undefined) {
    findGlob('CORE::GLOBAL::glob')?.setCode(findGlob('File::Glob::csh_glob')?.code);
  }
  if (requests.includes(':bsd_glob')) {
    importer.glob('glob').setCode(findGlob('File::Glob::bsd_csh_glob')?.code);
    importer.glob('glob').imported |= IMPORTED['&'];
  }
  exportSymbols('File::Glob', importer, requests.filter((request) => !/^:(?:case|nocase|globally)$/.test(request)));
}

export function install(): void {
  setVersion('File::Glob', '1.42');
  const constants = Object.entries({ ...GLOB_FLAGS, CSH: CSH_FLAGS, ABEND, NOSPACE: -1 }).map(([name, value]) => {
    defineConstant('File::Glob', `GLOB_${name}`, value);
    return `GLOB_${name}`;
  });
  defineMagicScalar('File::Glob::DEFAULT_FLAGS', () => globOptions.flags, (flags) => (globOptions.flags = toInteger(flags)));
  defineFunction('File::Glob::GLOB_ERROR', () => (globFailure.errno === 0 ? 0 : ABEND), '');
  defineSub('File::Glob::bsd_glob', (args, context) => {
    const [pattern, flags = globOptions.flags] = readAll(args);
    const text = toPath(pattern, 'glob', 'pattern');
    const paths = text === undefined ? [] : expandPattern(text, toInteger(flags));
    if (globFailure.errno !== 0) setErrno(globFailure.errno);
    return listOrLast(paths, context);
  });
  defineIterator('csh_glob', expandPatterns);
  defineIterator('bsd_csh_glob', (pattern) => expandPattern(pattern, globOptions.flags));
  const names = [...constants, 'GLOB_ERROR', 'bsd_glob'];
  setExports('File::Glob', { onRequest: [...names, 'csh_glob'], tags: { glob: names, bsd_glob: names } });
  defineAction('File::Glob::import', (values) => importSymbols(textsOf(values)));
}
