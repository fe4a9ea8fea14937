// A chunk: `(*script_run:...)`, as perlre defines it.
import { codePointsOf } from '../values/code-points';
import { hasMember, propertySet } from './character-set';
import { valueNames } from './properties';

const UNKNOWN = propertySet('\\p{Cn}\\p{Co}\\p{Cs}');
const FITS_ANY = propertySet('\\p{scx=Common}\\p{scx=Inherited}');
const DIGIT = propertySet('\\p{Nd}');
/** The writing systems that mix scripts. */
const MIXTURES: Record<string, string[]> = { Hani: ['Jpan', 'Kore', 'Hanb'], Hira: ['Jpan'], Kana: ['Jpan'], Hang: ['Kore'], Bopo: ['Hanb'] };

const SCRIPTS = valueNames('sc').map(([short]) => short).filter((short) => short !== 'Zzzz' && short !== 'Hrkt');
const knownScripts = new Map<number, string[]>();

function scriptsOf(point: number): string[] {
  let scripts = knownScripts.get(point);
  if (scripts === undefined) {
    const own = point < 0x100 ? ['Latn'] : SCRIPTS.filter((script) => hasMember(propertySet(`\\p{scx=${script}}`), point));
    knownScripts.set(point, (scripts = own.flatMap((script) => [script, ...(MIXTURES[script] ?? [])])));
  }
  return scripts;
}

/** Digits come in runs of ten, and some runs adjoin. */
function zeroOf(digit: number): number {
  let first = digit;
  while (hasMember(DIGIT, first - 1)) first--;
  return digit - ((digit - first) % 10);
}

export function isScriptRun(text: string): boolean {
  const points = codePointsOf(text);
  if (points.length < 2) return true;
  let candidates: string[] | undefined;
  let zero: number | undefined;
  return points.every((point) => {
    if (hasMember(UNKNOWN, point) || (hasMember(DIGIT, point) && (zero ??= zeroOf(point)) !== zeroOf(point))) return false;
    if (hasMember(FITS_ANY, point)) return true;
    candidates = scriptsOf(point).filter((script) => candidates?.includes(script) ?? true);
    return candidates.length > 0;
  });
}
