// The regex runtime, straight from its sources.
const { chunks } = require('../../runtime/core/chunks.ts');
const { compileInterpolated } = require('../../runtime/regex/compiler.ts');
const { Pattern } = require('../../runtime/regex/pattern.ts');
const { fitsInBytes, WideString } = require('../../runtime/values/wide-string.ts');

chunks.source = { evaluate: (name) => require(`../../runtime/${name}.ts`) };

const compile = (source, flags = '') => compileInterpolated(source, flags, [], false);
const subjectOf = (text, isWide) => (isWide || !fitsInBytes(text) ? new WideString(text) : text);

/** What `//g` finds with a program: for each match, its groups with their offsets, and the groups of `$+` and `$^N`. */
function allMatches(compiled, program, subject, wantsStart) {
  const pattern = new Pattern(compiled.source, '', compiled);
  const text = subject.text ?? subject;
  const found = [];
  for (let from = 0, minEnd = 0; ; ) {
    const match = program.search(pattern, subject, text, from, minEnd, from, wantsStart);
    if (match === undefined) return found;
    minEnd = match.isEmpty ? match.end + 1 : match.end;
    from = match.end;
    const groups = Array.from({ length: match.groupCount + 1 }, (_unset, number) => {
      const group = match.group(number);
      return [group?.text ?? group, match.boundary(number, 0), match.boundary(number, 1)];
    });
    found.push({ groups, lastGroup: match.lastGroup, lastClosed: match.lastClosed });
  }
}

module.exports = { allMatches, compile, subjectOf };
