export { absolute, arcTangent, cosine, exponential, integerPart, logarithm, sine, squareRoot } from './math';
export { parseHexadecimal, parseOctal } from './radix';
export { randomNumber, seedRandom } from './random';
export { sprintf } from './sprintf/index';
export { appendToCell } from './strings/buffer';
export { foldCase, lowerCase, lowerCaseFirst, quoteMeta, upperCase, upperCaseFirst } from './strings/case';
export { characterOf, chop, firstIndex, join, lastIndex, lengthOf, ordinalOf, reverse } from './strings/characters';
export { replaceSubstring, substring, substringCell } from './strings/substring';
export { getVec, setVec, vecCell } from './strings/vec';
