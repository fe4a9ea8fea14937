// The class is always present: see builtins/version. Loading it adds the exports and the patterns.
import { callMethod } from '../core/methods';
import { defineMagicScalar, defineSub, nothing } from '../core/native';
import { evalString } from '../core/eval-string';
import { currentStash } from '../core/sites';
import { globNamed } from '../core/symbols';
import { toText } from '../values/convert';
import { retain } from '../values/lifetime';
import { read, readAll } from '../values/scalar';
import { LIST, SCALAR, type Value } from '../values/types';
import { setVariable, setVersion, textsOf } from './module-definition';

const STRICT_INTEGER = '(?:0|[1-9][0-9]*)';
const STRICT_DECIMAL = `${STRICT_INTEGER}(?:\\.[0-9]+)?`;
const STRICT_DOTTED = `v${STRICT_INTEGER}(?:\\.[0-9]{1,3}){2,}`;
const LAX_DECIMAL = '[0-9]+(?:\\.[0-9]+|\\.)?(?:_[0-9]+)?|\\.[0-9]+(?:_[0-9]+)?';
const LAX_DOTTED = 'v[0-9]+(?:(?:\\.[0-9]+)+(?:_[0-9]+)?)?|(?:[0-9]+)?(?:\\.[0-9]+){2,}(?:_[0-9]+)?';

const PATTERNS = {
  STRICT: `${STRICT_DECIMAL}|${STRICT_DOTTED}`,
  STRICT_DECIMAL_VERSION: STRICT_DECIMAL,
  STRICT_DOTTED_DECIMAL_VERSION: STRICT_DOTTED,
  LAX: `undef|${LAX_DOTTED}|${LAX_DECIMAL}`,
  LAX_DECIMAL_VERSION: LAX_DECIMAL,
  LAX_DOTTED_DECIMAL_VERSION: LAX_DOTTED,
};

function exportFunctions(className: string, names: string[]): void {
  const importer = currentStash();
  for (const name of names.length === 0 ? ['qv'] : names) {
    if (name === 'is_strict' || name === 'is_lax') importer.glob(name).setCode(globNamed(`version::${name}`).code);
    else if ((name === 'qv' || name === 'declare') && !importer.glob(name).code?.isDefined) {
      defineSub(`${importer.name}::${name}`, (args, context) => callMethod(className, name, args.slice(0, 1), context));
    }
  }
}

export function install(): void {
  setVersion('version', '0.9933');
  setVariable('version::CLASS', 'version');
  for (const [name, source] of Object.entries(PATTERNS)) {
    let regex: Value;
    for (const home of ['version', 'version::regex']) {
      defineMagicScalar(`${home}::${name}`, () => (regex ??= retain(evalString(`qr/${source}/`, SCALAR) as Value)));
    }
  }
  for (const [name, source] of [['is_strict', PATTERNS.STRICT], ['is_lax', PATTERNS.LAX]]) {
    defineSub(`version::${name}`, (args, context) => {
      const text = read(args[0]);
      // It is a match, which gives an empty list when it fails.
      return text !== undefined && (new RegExp(`^(?:${source})$`).test(toText(text)) || (context === LIST && []));
    });
  }
  defineSub('version::import', (args, context) => {
    const [className, ...names] = textsOf(readAll(args));
    exportFunctions(className, names);
    return nothing(context);
  });
}
