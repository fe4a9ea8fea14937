// Damaged inputs for each of our parsers, made from the fixtures. Each is Perl source to compile, and perhaps to run.
const fs = require('node:fs');
const { allFixtures } = require('../fixtures');
const { seeded } = require('./random');

const sources = allFixtures().map((file) => fs.readFileSync(file, 'latin1'));
const allMatching = (pattern) => [...new Set(sources.flatMap((source) => [...source.matchAll(pattern)].map((match) => match[1])))];
const tokens = allMatching(/([$@%&*]?\w+|[^\w\s]{1,2})/g);
const PUNCTUATION = [...'(){}[]<>$@%&*\\/\'"`;,.:?!=+-~^|#\n 019', '\0', '\xe9', '\xff'];

function mutate(text, random, fragments) {
  let result = text;
  for (let count = 1 + random.below(3); count > 0; count--) {
    const [at, from] = [random.below(result.length + 1), random.below(result.length + 1)];
    const inserted = random.pick([() => '', () => random.pick(PUNCTUATION), () => random.pick(fragments), () => result.substr(from, random.below(20))])();
    result = result.slice(0, at) + inserted + result.slice(at + random.pick([0, 0, 1, 1, 2, 8]));
  }
  return result;
}

/** Most damage is a syntax error, which never reaches the lowering. Swapping one token for its like often does. */
function swapTokens(text, random) {
  const kindOf = (token) => (/^[$@%&*]\w/.test(token) ? 'variable' : /^\w/.test(token) ? 'word' : 'mark');
  const found = [...text.matchAll(/[$@%&*]?\w+/g)];
  if (found.length === 0) return text;
  const { 0: old, index } = random.pick(found);
  let token = random.pick(tokens);
  while (kindOf(token) !== kindOf(old)) token = random.pick(tokens);
  return text.slice(0, index) + token + text.slice(index + old.length);
}

function damagedProgram(random) {
  const paragraphs = random.pick(sources).split(/\n\n(?=\S)/);
  const features = (paragraphs[0].match(/^use (?:feature|v5|utf8|warnings).*\n/gm) ?? []).join('').replace(/^use v5.*/m, '$& no strict;');
  const paragraph = random.pick(paragraphs).slice(0, 3000).replace('use strict;', '');
  return { source: features + (random.below(2) === 0 ? mutate(paragraph, random, tokens) : swapTokens(swapTokens(paragraph, random), random)), runs: false };
}

const bytesInPerl = (text) => `pack('H*', '${Buffer.from(text, 'latin1').toString('hex')}')`;
const ITEMS = String.raw`1, 'abc', -2.5, "\x{100}z", 18446744073709551615, undef, 9**9**9, 3, 'x', 0`;
const SUBJECT = String.raw`"aab 12 Foo\n\xe9(x)"`;

function damagedUse(seeds, use) {
  return (random) => ({ source: `my $input = ${bytesInPerl(mutate(random.pick(seeds), random, seeds))}; ${use}`, runs: true });
}

function damagedImage(random) {
  const edits = Array.from({ length: 1 + random.below(3) }, () => `substr($image, ${random.below(1000)} % length $image, ${random.below(3)}) = chr ${random.below(random.pick([36, 256]))};`);
  const data = `do { my $shared = [${ITEMS}]; { a => $shared, b => \\$shared, "\\x{101}" => bless({ c => 300 }, 'Some::Class'), d => qr/x/i } }`;
  return { source: `require Storable; my $image = Storable::${random.pick(['freeze', 'nfreeze'])}(${data}); ${edits.join(' ')} Storable::thaw($image)`, runs: true };
}

const PARSERS = {
  perl: damagedProgram,
  regex: damagedUse(allMatching(/(?:[=!]~ [ms]?|qr)\/((?:[^/\\\n]|\\.)+)\//g), `my @found = ${SUBJECT} =~ /$input/g; (${SUBJECT} . "\\x{100}") =~ s/$input/-/gir`),
  pack: damagedUse(allMatching(/pack[( ]\s*['"]([^'"\n]+)['"]/g), `eval { my @items = unpack $input, ${SUBJECT} x 3 }; pack $input, ${ITEMS}`),
  sprintf: damagedUse(allMatching(/(%[-+ 0#*v.\d$]*[a-zA-Z])/g), `sprintf $input, ${ITEMS}`),
  storable: damagedImage,
};

/** Half of the inputs go to the Perl parser, which is by far the largest. */
function inputFor(seed) {
  const parser = seed % 2 === 0 ? 'perl' : Object.keys(PARSERS)[1 + ((seed >> 1) % 4)];
  return { parser, ...PARSERS[parser](seeded(seed)) };
}

module.exports = { inputFor };
