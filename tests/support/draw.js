// Clean pictures of symbols, quick enough for sweeps. For camera effects, see scenes.js.

export function blank(width, height, level = 255) {
  return { data: new Uint8Array(width * height).fill(level), width, height };
}

/**
 * Prints a symbol on a grey picture, centred on (x, y) and turned clockwise by `angle` radians.
 * Returns the symbol's own top left, top right, bottom right and bottom left corners.
 */
export function print(picture, symbol, options = {}) {
  const { x = picture.width / 2, y = picture.height / 2 } = options;
  const { scale = 3, angle = 0, ink = 0, mirrored = false } = options;
  const [cos, sin, hand] = [Math.cos(angle), Math.sin(angle), mirrored ? -1 : 1];
  const isInked = (dx, dy) => {
    const u = (hand * (dx * cos + dy * sin)) / scale + symbol.width / 2;
    const v = (dy * cos - dx * sin) / scale + symbol.height / 2;
    return u >= 0 && v >= 0 && u < symbol.width && v < symbol.height && symbol.dark(u, v);
  };
  const cornerAt = (across, down) => {
    const [u, v] = [(hand * across * symbol.width * scale) / 2, (down * symbol.height * scale) / 2];
    return { x: x + u * cos - v * sin, y: y + u * sin + v * cos };
  };
  const corners = [cornerAt(-1, -1), cornerAt(1, -1), cornerAt(1, 1), cornerAt(-1, 1)];
  const span = (axis, size) => [
    Math.max(0, Math.floor(Math.min(...corners.map((corner) => corner[axis])))),
    Math.min(size, Math.max(...corners.map((corner) => corner[axis]))),
  ];
  const [[left, right], [top, bottom]] = [span('x', picture.width), span('y', picture.height)];

  // An upright symbol on whole pixels needs no smoothing.
  const samples = angle === 0 && Number.isInteger(scale) ? 1 : 8;
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      let inked = 0;
      for (let i = 0; i < samples; i++) {
        const [dx, dy] = [(i + 0.5) / samples, (((3 * i) % samples) + 0.5) / samples];
        if (isInked(column + dx - x, row + dy - y)) inked++;
      }
      const at = row * picture.width + column;
      picture.data[at] += Math.round(((ink - picture.data[at]) * inked) / samples);
    }
  }
  return corners;
}

/** A picture of one symbol with `quiet` modules around it, and the symbol's `corners`. */
export function draw(symbol, options = {}) {
  const { scale = 3, angle = 0, quiet = 12, inverted = false } = options;
  const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
  const [w, h] = [(symbol.width + 2 * quiet) * scale, (symbol.height + 2 * quiet) * scale];
  const size = [Math.round(w * cos + h * sin), Math.round(w * sin + h * cos)];
  const picture = blank(...size, inverted ? 0 : 255);
  return { ...picture, corners: print(picture, symbol, { ink: inverted ? 255 : 0, ...options }) };
}

/** The same grey picture as opaque RGBA. */
export function toRgba({ data, width, height }) {
  const rgba = new Uint8ClampedArray(4 * data.length).fill(255);
  for (let i = 0; i < data.length; i++) rgba.fill(data[i], 4 * i, 4 * i + 3);
  return { data: rgba, width, height };
}
