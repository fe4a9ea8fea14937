/**
 * V8 cannot stop at a `return` that passes through a `finally`, so a step off the end of a sub would run on. This gives
 * each sub of a piece one plain exit, and keeps every line where it is. It relies on the printer's layout: a block
 * opens at the end of a line and closes at the start of one.
 */
export function withSingleExits(piece: string): string {
  const lines = piece.split('\n');
  const open: { kind: 'sub' | 'function' | 'block'; endsReturn: boolean }[] = [];
  for (const [index, text] of lines.entries()) {
    const closed = /^ *\}/.test(text) ? open.pop() : undefined;
    if (closed?.kind === 'sub') lines[index - 1] += '} return r$;';
    const startsReturn = /^ *return /.test(text) && open.findLast(({ kind }) => kind !== 'block')?.kind === 'sub';
    const isInReturn = startsReturn || closed?.endsReturn === true;
    if (startsReturn) lines[index] = text.replace('return ', () => '{r$ = (');
    if (text.endsWith('{')) {
      const kind = /function [\w$]+\(args, context\) \{$/.test(text) ? 'sub' : /(?:=>|\bfunction\b[^(]*\([^()]*\)) \{$/.test(text) ? 'function' : 'block';
      open.push({ kind, endsReturn: isInReturn });
      if (kind === 'sub') lines[index] += ' let r$; sub$: {';
    } else if (isInReturn) lines[index] = `${lines[index].slice(0, -1)}); break sub$;}`;
  }
  return lines.join('\n');
}
