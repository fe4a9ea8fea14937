// The picture that `SDL2::render_mandelbrot_frame` shows.

export interface View {
  readonly centerX: number;
  readonly centerY: number;
  /** How much of the real axis the picture spans. */
  readonly span: number;
  readonly limit: number;
}

const OPAQUE = 0xff000000;

function escapeTime(real: number, imaginary: number, limit: number): number {
  let steps = 0;
  for (let x = 0, y = 0; steps < limit && x * x + y * y <= 4; steps++) {
    const nextX = x * x - y * y + real;
    y = 2 * x * y + imaginary;
    x = nextX;
  }
  return steps;
}

/** ARGB pixels, row by row. The set itself is black. */
export function mandelbrotPixels(width: number, height: number, { centerX, centerY, span, limit }: View): Uint32Array {
  const step = span / width;
  return new Uint32Array(width * height).map((_unset, index) => {
    const steps = escapeTime(centerX + ((index % width) - width / 2) * step, centerY + (Math.floor(index / width) - height / 2) * step, limit);
    return steps >= limit ? OPAQUE : OPAQUE | (((steps * 9) & 255) << 16) | (((steps * 5) & 255) << 8) | ((64 + steps * 13) & 255);
  });
}
