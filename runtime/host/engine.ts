// Tuning V8 for compiled Perl. Only a process that runs one program does it: an embedded interpreter leaves its host's flags alone.

const ALWAYS = [
  // V8 decides per allocation site what to allocate as old, and a runtime has only a few sites for everything.
  '--no-allocation-site-pretenuring',
  // A helper sees every class of value, which is more than the four that V8 would keep fast.
  '--max-valid-polymorphic-map-count=12',
  // The fast paths of the helpers are small. The limit for other functions must stay as it is: V8 aborts if that falls while it compiles.
  '--max-inlined-bytecode-size-small=45',
  // What a program makes as it loads survives. Each collection of it also lowers the limit for a full one.
  '--semi-space-growth-factor=4',
  // Most patterns run only a few times, which V8's interpreter does sooner than it can compile them.
  '--regexp-tier-up-ticks=40',
].join(' ');

/** The usual values of all the flags that this file sets. Where one is wrong, Node's own modules only load more slowly. */
const usualFlags = (): string =>
  `--allocation-site-pretenuring --max-valid-polymorphic-map-count=4 --max-inlined-bytecode-size-small=27 --semi-space-growth-factor=2 --regexp-tier-up-ticks=1 ${effort(920, 67584, 150)}`;

/**
 * How much the optimizer inlines, how much code runs for each tick that it waits, and for how many bytes of a function
 * it waits one more. Later versions of V8 have no flags for the waiting.
 */
function effort(inlined: number, tick: number, bytesPerTick: number): string {
  const waiting = process.versions.v8.startsWith('11.3.') ? ` --interrupt-budget=${tick} --bytecode-size-allowance-per-tick=${bytesPerTick}` : '';
  // Peeling a loop doubles its code, and pays only where little else is to be optimized.
  return `--max-inlined-bytecode-size-cumulative=${inlined} --${inlined > 500 ? '' : 'no-'}turbo-loop-peeling${waiting}`;
}

/**
 * A program whose subs that have run come to this much JavaScript spreads its time thinly, and would spend more on
 * optimizing them than it gains. No one sub counts for more than `LARGE_SUB`.
 */
const MANY_SUBS = 50_000;
const LARGE_SUB = 4000;
const LONG_MAIN_PROGRAM = 200_000;
/** Compiled Perl is mostly calls of small helpers, which use up the usual allowance for inlining within a few statements. */
const forFewSubs = (): string => effort(1500, 67584, 150);
/** Such a program often ends soon after it has loaded, so until it has made `FIRST_CALLS` calls the optimizer waits longer. */
const forLoading = (): string => effort(100, 200_000, 50);
const FIRST_CALLS = 6000;
const forManySubs = (): string => effort(100, 20_000, 12);
/** Once it has made a call for every few characters of those subs, it is likely to run on for long enough to repay optimizing the large ones. */
const CHARACTERS_FOR_A_CALL = 10;
const forLongRun = (): string => effort(300, 10_000, 600);

/** Undefined unless the engine has been tuned. */
let tuning: (() => string) | undefined;
let calledSize = 0;
let wholeCalledSize = 0;
let callCount = 0;

const setFlags = (flags: string): void => (require('node:v8') as typeof import('node:v8')).setFlagsFromString(flags);

function tune(chosen: () => string): void {
  tuning = chosen;
  setFlags(`${ALWAYS} ${chosen()}`);
}

/** V8 takes a code cache only under the flags that it was made with, and these are the flags of all ours. */
export function setCodeCacheFlags(): void {
  setFlags(`${ALWAYS} ${forLoading()}`);
}

/** While a program is being loaded it keeps the flags of the code caches, which spares switching for each piece. */
export function tuneEngine(): void {
  tune(forLoading);
}

function chooseBySize(): void {
  if (tuning === forLoading && calledSize < MANY_SUBS) tune(forFewSubs);
}

/** A main program of thousands of lines is like many subs. */
export function noteProgramStart(main: object): void {
  if (tuning === undefined) return;
  if (String(main).length >= LONG_MAIN_PROGRAM) calledSize += MANY_SUBS;
  chooseBySize();
}

export function noteFirstCall(piece: object): void {
  if (tuning === undefined || tuning === forLongRun) return;
  const size = String(piece).length;
  wholeCalledSize += size;
  calledSize += Math.min(size, LARGE_SUB);
  if (tuning === forFewSubs && calledSize >= MANY_SUBS) tune(forLoading);
}

export function noteCalls(count: number): void {
  if (tuning === undefined || tuning === forLongRun) return;
  if (tuning !== forFewSubs) callCount += count;
  if (calledSize < MANY_SUBS) chooseBySize();
  else if (callCount * CHARACTERS_FOR_A_CALL >= wholeCalledSize) tune(forLongRun);
  else if (tuning === forLoading && callCount >= FIRST_CALLS) tune(forManySubs);
}

function withFlags<Outcome>(flags: () => string, body: () => Outcome): Outcome {
  if (tuning === undefined || tuning === flags) return body();
  setFlags(flags());
  try {
    return body();
  } finally {
    tune(tuning);
  }
}

/** For loading Node's own modules, which take several times as long when their code caches are refused. */
export const withUsualFlags = <Outcome>(body: () => Outcome): Outcome => withFlags(usualFlags, body);

export const withCodeCacheFlags = <Outcome>(body: () => Outcome): Outcome => withFlags(forLoading, body);
