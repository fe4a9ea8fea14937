// `\N{NAME}`.
import { loadChunk } from '../../core/chunks';
import { die } from '../../core/errors';
import type { Hints } from '../../core/hints';
import { codePointsOf } from '../../values/code-points';

const BRACED_COUNT = /^[ \t]*(?:\d+[ \t]*(?:,[ \t]*\d*[ \t]*)?|,[ \t]*\d+[ \t]*)$/;

export function textNamed(name: string, hints: Hints): string | undefined {
  return loadChunk<typeof import('../../unicode/names')>('unicode/names').characterNamed(name, hints);
}

/** Rewrites the names in a literal pattern as `\N{U+...}`, so that it means the same wherever it is interpolated. */
export function expandCharacterNames(text: string, flags: string, hints: Hints): string {
  if (!text.includes('\\N{')) return text;
  const tokens = flags.includes('x') ? /\\N\{([^}]*)(\}?)|\\[^]|\(\?#[^)]*|\[#|#.*/g : /\\N\{([^}]*)(\}?)|\\[^]|\(\?#[^)]*/g;
  return text.replace(tokens, (token, name: string | undefined, closer: string) => {
    if (name === undefined) return token;
    if (closer === '') die('Missing right brace on \\N{} or unescaped left brace after \\N');
    if (BRACED_COUNT.test(name) || name.trim().startsWith('U+')) return token;
    const points = codePointsOf(textNamed(name.trim(), hints) ?? die(`Unknown charname '${name.trim()}'`));
    if (points.length === 0) die(`Unknown charname '${name.trim()}'`);
    return `\\N{U+${points.map((point) => point.toString(16).toUpperCase().padStart(2, '0')).join('.')}}`;
  });
}
