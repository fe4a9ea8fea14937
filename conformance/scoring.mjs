// An outcome is { passed, failed, exit }, where `exit` is a status as text, or "killed".
import path from 'node:path';

/** Counts the top-level assertions of TAP output. Those marked SKIP or TODO count for nobody. */
export function countAssertions(tap) {
  const counts = { passed: 0, failed: 0 };
  for (const line of tap.split('\n')) {
    const verdict = /^(not )?ok\b/.exec(line);
    if (verdict !== null && !/#\s*(?:skip|todo)/i.test(line)) counts[verdict[1] ? 'failed' : 'passed']++;
  }
  return counts;
}

/** A file that makes more assertions than it does under perl must pass those too. */
const shareOf = (test, { passed, failed }) => passed / Math.max(test.perlPasses, passed + failed);

export const isWhole = (test, outcome) => shareOf(test, outcome) === 1 && outcome.exit === '0';

/** Negative if the file does worse than its baseline, and positive if it does better. */
export function changeOf(test, outcome) {
  const wholeness = Number(isWhole(test, outcome)) - Number(isWhole(test, test.baseline));
  return shareOf(test, outcome) - shareOf(test, test.baseline) || wholeness;
}

/** The score is the mean share, so that one huge file cannot carry a suite. */
export function describeScore(results) {
  const total = results.reduce((sum, { test, outcome }) => sum + shareOf(test, outcome), 0);
  const whole = results.filter(({ test, outcome }) => isWhole(test, outcome));
  return `score ${((100 * total) / results.length).toFixed(1)}%, ${whole.length} of ${results.length} files whole`;
}

/** A distribution's tests go by the distribution's name, not by its `t`. */
export function groupByFolder(results) {
  const groups = new Map();
  for (const result of results) {
    const folder = path.posix.dirname(result.test.name).replace(/\/t$/, '');
    groups.set(folder, [...(groups.get(folder) ?? []), result]);
  }
  return groups;
}
