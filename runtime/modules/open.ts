import { globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { environmentVariable } from '../host/process';
import { setBinaryMode } from '../io/handle-functions';
import { LAYER_NAMES } from '../io/layers';
import { toText } from '../values/convert';
import { setHintEntry } from './hint-bits';
import { croakIn, defineAction, setVariable, setVersion, textsOf, variable, words } from './module-definition';

function croak(message: string): never {
  return croakIn('open::import', message);
}

const OPEN_VARIABLE = 'main::\x0fPEN';

function localeLayer(): string {
  const locale = environmentVariable('LC_ALL') || environmentVariable('LC_CTYPE') || environmentVariable('LANG') || '';
  return `:encoding(${/\.([^@]+)/.exec(locale)?.[1] ?? 'ascii'})`;
}

function toLayers(specification: string): string {
  return words(specification).map((word) => {
    const name = word.replace(/^:/, '');
    if (name === 'locale') return localeLayer();
    if (!LAYER_NAMES.includes(name.replace(/[(:].*/, ''))) warnIf('layer', `Unknown PerlIO layer '${name}'`);
    return `:${name}`;
  }).join(' ');
}

function setDefaults(args: string[]): void {
  if (args.length === 0) croak("`use open' needs explicit list of PerlIO layers");
  let [input = '', output = ''] = toText(variable(OPEN_VARIABLE)).split('\0');
  let affectsStandard = false;
  for (let word; (word = args.shift()) !== undefined; ) {
    affectsStandard ||= word === ':std' || /^:?locale$/.test(word);
    if (word === ':std') continue;
    const isLayer = /^:?(?:utf8|locale|encoding\(.+\))$/.test(word);
    const [direction, layers] = isLayer ? ['IO', toLayers(word)] : [word, toLayers(args.shift() ?? '')];
    if (!['IN', 'OUT', 'IO'].includes(direction)) {
      croak(`Unknown PerlIO layer class '${direction}' (need IN, OUT or IO)`);
    }
    const discipline = /.*:(crlf|raw)\b/.exec(layers)?.[1];
    if (discipline !== undefined) setHintEntry(`open_${direction}`, discipline);
    if (direction !== 'OUT') input = layers;
    if (direction !== 'IN') output = layers;
  }
  setVariable(OPEN_VARIABLE, `${input}\0${output}`);
  if (!affectsStandard) return;
  for (const [name, layers] of [['STDIN', input], ['STDOUT', output], ['STDERR', output]]) {
    const glob = globNamed(`main::${name}`);
    const isEncoded = glob.io?.stream?.layers.at(-1)?.name === 'encoding';
    if (layers !== '' && glob.io?.stream !== undefined) setBinaryMode(glob, isEncoded ? `:pop ${layers}` : layers);
  }
}

export function install(): void {
  setVersion('open', '1.13');
  defineAction('open::import', (values) => setDefaults(textsOf(values)));
}
