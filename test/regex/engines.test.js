const fc = require('fast-check');
const { perl2js } = require('../fixtures');
const { allMatches, compile, subjectOf } = require('./runtime');

const words = (text) => fc.constantFrom(...text.split(' '));
const character = words(String.raw`a a b b c A ss . \w \W \s \d \h \R \n [ab] [^a] [^\W\d] [[:upper:]] \xdf \xe9 \x{1F600} \p{Ll}`);
const assertion = words(String.raw`^ $ \A \z \Z \b \B (?<=a) (?<!b) (?<=a|bc) (?<!\w)`);
const quantifier = fc.oneof(fc.constant(''), words('* + ? *? +? ?? *+ ++ ?+ {2} {0,2} {1,2}? {2,}'));

const { alternation } = fc.letrec((tie) => ({
  group: fc.tuple(words('( ( (?: (?> (?i:'), tie('alternation'), quantifier).map(([open, body, count]) => `${open}${body})${count}`),
  lookahead: fc.tuple(words('(?= (?!'), tie('alternation')).map(([open, body]) => `${open}${body})`),
  piece: fc.oneof(
    { maxDepth: 2, depthIdentifier: 'pattern' },
    { weight: 10, arbitrary: fc.tuple(character, quantifier).map((parts) => parts.join('')) },
    { weight: 2, arbitrary: assertion },
    { weight: 5, arbitrary: tie('group') },
    { weight: 1, arbitrary: tie('lookahead') },
  ),
  alternation: fc
    .array(fc.array(tie('piece'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((branches) => branches.map((pieces) => pieces.join('')).join('|')),
}));

const pattern = fc
  .tuple(fc.constantFrom('%', '%', '%', '(%)', '\\G(?:%)', '(\\w)(?:%)\\1', '(%)\\1*', '\\b(?:%)\\B', '.*(?:%)', '(?:%)\\K(?:%)'), alternation)
  .map(([frame, body]) => frame.split('%').join(body));
const subject = fc
  .tuple(fc.array(fc.constantFrom(...'aaabbcAs1 \nßé😀'), { maxLength: 9 }), fc.boolean())
  .map(([characters, isWide]) => subjectOf(characters.join(''), isWide));

const loneRun = fc
  .tuple(fc.constantFrom('', '', '^', '\\A', '\\G'), fc.constantFrom('%', '(%)'), character, quantifier, fc.constantFrom('', '$', '\\z', '\\Z'))
  .map(([start, frame, set, count, end]) => start + frame.replace('%', set + count) + end);

test.each([['any pattern', pattern], ['a run of one set', loneRun]])('V8 and our own matcher find the same matches and groups for %s', (_name, sources) => {
  let matchedOnV8 = 0;
  const property = fc.property(
    sources,
    fc.constantFrom('', 'i', 'm', 's', 'u', 'iu', 'iaa'),
    subject,
    fc.boolean(),
    (source, flags, text, wantsStart) => {
      const compiled = compile(source, flags);
      const isWide = typeof text !== 'string';
      const chosen = compiled.programFor(isWide);
      if (chosen.engine === 'own') return;
      const found = allMatches(compiled, chosen, text, wantsStart);
      expect(found).toEqual(allMatches(compiled, compiled.ownProgramFor(isWide), text, wantsStart));
      if (found.length > 0) matchedOnV8++;
    },
  );
  fc.assert(property, { seed: 20_260_101, numRuns: 5000 });
  expect(matchedOnV8).toBeGreaterThan(1000);
});

test('grouping a list of words by prefix changes no match', () => {
  const word = fc.array(fc.constantFrom(...'abAsß'), { minLength: 1, maxLength: 4 }).map((letters) => letters.join(''));
  const property = fc.property(
    fc.array(word, { minLength: 8, maxLength: 20 }),
    fc.constantFrom('', 'i', 'iu'),
    subject,
    (list, flags, text) => {
      const matchesOf = (source, programOf) =>
        allMatches(compile(source, flags), compile(source, flags)[programOf](typeof text !== 'string'), text, true);
      // A branch that is no text keeps the list as it is written.
      const expected = matchesOf(`(${list.join('|')}|(?!))\\B`, 'ownProgramFor');
      for (const programOf of ['programFor', 'ownProgramFor']) expect(matchesOf(`(${list.join('|')})\\B`, programOf)).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 20_260_102, numRuns: 500 });
});

test.each([
  String.raw`^(\S+) \S+ \[[^\]]+\] "(\w+)" (\d{3})$`,
  String.raw`\G"((?:[^"\\]|\\.)*)"`,
  String.raw`(?<n>a)\k<n>`,
  '(?>a|ab)c++',
  String.raw`(?<=a)\b\p{Greek}\R`,
  'c(?:(a)|b)*',
  String.raw`a\Kb`,
])('V8 runs %s', (source) => {
  expect(compile(source).programFor(false).engine).toBe('v8');
});

test.each([
  '(a(?1)?)',
  String.raw`a\Gb`,
  '(?|(a)|(b))',
  '^(?:(a)|b)*',
  '(a*)*',
  String.raw`(?:\w+\s?)*`,
  String.raw`(a)?\1`,
  '(?<=(a))',
  String.raw`^a\Kb`,
])('our own matcher runs %s', (source) => {
  expect(compile(source).programFor(false).engine).toBe('own');
});

test.each(['', 'own'])('a loop over a group can match ten million characters (engine "%s")', async (engine) => {
  const program = String.raw`print length $& if ('"' . 'text \" ' x 1_250_000 . '"') =~ /"(?:[^"\\]|\\.)*"/`;
  expect(await perl2js(['-e', program], { env: { PERL2JS_REGEX_ENGINE: engine } })).toEqual({ stdout: '10000002', stderr: '', status: 0 });
});

test('compiled patterns are shared, but only so many are kept', () => {
  const first = compile('kept');
  expect(compile('kept')).toBe(first);
  for (let number = 0; number < 5000; number++) compile(`other ${number}`);
  expect(compile('kept')).not.toBe(first);
});
