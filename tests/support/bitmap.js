// BMP files of a black and white picture, since sharp writes none.

/** Palette entries are blue, green, red: white first, so that an index is not its own grey. */
const PALETTE = [
  [255, 255, 255],
  [0, 0, 0],
];

const littleEndian = (value, size) =>
  Array.from({ length: size }, (_, i) => (value >> (8 * i)) & 255);
const padded = (bytes, unit) => [...bytes, ...Array((unit - (bytes.length % unit)) % unit).fill(0)];

function pack(values, bits) {
  if (bits >= 8) return values.flatMap((value) => littleEndian(value, bits / 8));
  const bytes = Array(Math.ceil((values.length * bits) / 8)).fill(0);
  for (const [x, value] of values.entries()) {
    bytes[(x * bits) >> 3] |= value << (8 - bits - ((x * bits) & 7));
  }
  return bytes;
}

/** Takes turns between five literal pixels and a run, so that both codings are in every row. */
function runLengths(values, bits) {
  const bytes = [];
  for (let x = 0, literal = true; x < values.length; literal = !literal) {
    if (literal && x + 5 <= values.length) {
      bytes.push(0, 5, ...padded(pack(values.slice(x, x + 5), bits), 2));
      x += 5;
      continue;
    }
    let count = 1;
    while (count < 255 && values[x + count] === values[x]) count++;
    bytes.push(count, bits === 4 ? 17 * values[x] : values[x]);
    x += count;
  }
  return [...bytes, 0, 0];
}

/** With `masks` (red, green, blue, alpha), `ink` and `paper` are the stored values. */
export function bitmapOf({ data, width, height }, variant) {
  const { bits, runs = false, topDown = false, os2 = false, masks } = variant;
  const { ink = bits <= 8 ? 1 : 0, paper = bits <= 8 ? 0 : 2 ** Math.min(bits, 24) - 1 } = variant;
  const rows = Array.from({ length: height }, (_, y) =>
    Array.from(data.subarray(y * width, (y + 1) * width), (level) => (level < 128 ? ink : paper)),
  );
  if (!topDown) rows.reverse();
  const body = rows.flatMap((row) => (runs ? runLengths(row, bits) : padded(pack(row, bits), 4)));
  if (runs) body.push(0, 1);

  const compression = runs ? 8 / bits : masks ? 3 : 0;
  const words = (...values) => values.flatMap((value) => littleEndian(value, 4));
  const info = os2
    ? words(12, width | (height << 16), 1 | (bits << 16))
    : words(masks ? 56 : 40, width, topDown ? -height : height, 1 | (bits << 16)).concat(
        words(compression, body.length, 0, 0, bits <= 8 ? 2 : 0, 0, ...(masks ?? [])),
      );
  const palette = bits <= 8 ? PALETTE.flatMap((colour) => (os2 ? colour : [...colour, 0])) : [];
  const start = 14 + info.length + palette.length;
  return Buffer.from(
    [0x42, 0x4d].concat(words(start + body.length, 0, start), info, palette, body),
  );
}
