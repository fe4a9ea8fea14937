const COLOURS = { perl2js: '#1f77b4', perl: '#7f7f7f', zeroperl: '#ff9f40' };
const [LEFT, TOP, BAR, GROUP, LONGEST] = [130, 34, 13, 52, 440];

/** An SVG of bars: for each program, each implementation's speed as a multiple of perl's. */
export function chartOf(rows) {
  const scale = LONGEST / Math.max(1, ...rows.map(({ perl, perl2js }) => perl / perl2js));
  const legend = Object.entries(COLOURS).map(([name, colour], index) => `<text x="${LEFT + 220 + 70 * index}" y="20" fill="${colour}" font-weight="bold">${name}</text>`);
  const groups = rows.flatMap((row, group) => [
    `<text x="${LEFT - 8}" y="${TOP + group * GROUP + 24}" text-anchor="end">${row.name}</text>`,
    ...Object.entries(COLOURS).filter(([name]) => row[name] !== undefined).map(([name, colour], index) => {
      const [speed, y] = [row.perl / row[name], TOP + group * GROUP + index * (BAR + 1)];
      const width = Math.round(speed * scale);
      return `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR}" fill="${colour}"/><text x="${LEFT + width + 4}" y="${y + 11}">${speed.toFixed(1)}×</text>`;
    }),
  ]);
  const frame = `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + LONGEST + 60}" height="${TOP + rows.length * GROUP}" font-family="sans-serif" font-size="12">`;
  return [frame, '<rect width="100%" height="100%" fill="white"/>', `<text x="${LEFT}" y="20">Speed, as a multiple of perl's</text>`, ...legend, ...groups, '</svg>\n'].join('\n');
}
