/** A small seeded generator, so that a seed names an input for good. */
function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
  below(1);
  return { below, pick: (items) => items[below(items.length)] };
}

module.exports = { seeded };
