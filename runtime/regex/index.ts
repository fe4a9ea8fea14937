export { defineRegexFunctions } from './functions';
export { countMatches, matchAll, matchList, matchNext, matchTest } from './match';
export { capture } from './match-result';
export { checkPattern, literalPattern, Pattern, patternIn, quoteRegex } from './pattern';
export { CodeBlock, codeBlock, patternItems, PatternSite, patternSite } from './pattern-site';
export { position, positionCell } from './position';
export { split } from './split';
export { substitute, substituteCopy } from './substitute';
export { countCharacters, transliterate, transliterateCopy, Transliteration, transliteration } from './transliterate';
