// No encoder that we can use writes Model 1, so this file builds its own symbols. To keep a shared
// mistake from passing, zxing-wasm must read them too, up to version 6. It reads none above.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { draw, toRgba } from '../support/draw.js';
import { readOne } from '../support/reading.js';

const wasm = createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm');
prepareZXingModule({ overrides: { wasmBinary: readFileSync(wasm) } });

const range = (count) => Array.from({ length: count }, (_, i) => i);
const bitsOf = (value, count) => range(count).map((i) => (value >> (count - 1 - i)) & 1);
const times = (a, b) =>
  b ? (b & 1 ? a : 0) ^ times(a & 128 ? (a << 1) ^ 0x11d : a << 1, b >> 1) : 0;

function checkWords(data, count) {
  let generator = [1];
  for (let i = 0, root = 1; i < count; i++, root = times(root, 2)) {
    generator = [...generator, 0].map((term, k) => term ^ times(generator[k - 1] ?? 0, root));
  }
  const rest = [...data, ...Array(count).fill(0)];
  for (const i of range(data.length)) {
    const factor = rest[i];
    for (const [k, term] of generator.entries()) rest[i + k] ^= times(term, factor);
  }
  return rest.slice(data.length);
}

function codewords(text, { blocks, data, checks }, countBits) {
  const bytes = [...Buffer.from(text)].flatMap((byte) => bitsOf(byte, 8));
  const bits = [...bitsOf(4, 8), ...bitsOf(text.length, countBits), ...bytes];
  const wordAt = (i) => Number.parseInt(bits.slice(8 * i, 8 * i + 8).join('') || '0', 2);
  const split = range(blocks).map((block) => range(data).map((i) => wordAt(block * data + i)));
  return [...split.flat(), ...split.flatMap((block) => checkWords(block, checks))];
}

/** Each codeword's bottom right module and its width, in order. */
function tiles(version) {
  const last = 16 + 4 * version;
  const upright = (x, bottom, count) => range(count).map((i) => [x, bottom - 4 * i, 2]);
  const isExtension = (i) => i > 0 && i % 2 === 0 && i <= version;
  const flat = (k) =>
    range(k === 1 ? 2 * version + 4 : last / 2)
      .filter((i) => i > 0 || !isExtension(k))
      .map((i) => [last - 4 * k, last - 2 * i - (last - 2 * i <= 6 ? 1 : 0), 4]);
  return [
    ...upright(last, last, version + 2).filter((_, i) => !isExtension(i)),
    ...upright(last - 2, last, version + 2),
    ...range(version + 1).flatMap((k) => flat(k + 1)),
    ...[8, 5, 3, 1].flatMap((x) => upright(x, last - 8, version)),
  ];
}

/** With mask 1, which inverts the even rows. */
function modelOne(text, { version, level, ...split }) {
  const side = 17 + 4 * version;
  const rows = range(side).map((y) =>
    range(side).map((x) => (x === 6 || y === 6) && (x + y) % 2 === 0),
  );
  const words = codewords(text, split, version < 10 ? 8 : 16);
  for (const [i, [x, y, width]] of tiles(version).entries()) {
    for (const [k, bit] of bitsOf(words[i] ?? 0, 8).entries()) {
      const row = y - Math.floor(k / width);
      rows[row][x - (k % width)] = bit === row % 2;
    }
  }
  for (const [cx, cy] of [
    [3, 3],
    [side - 4, 3],
    [3, side - 4],
  ]) {
    for (const i of range(49)) {
      const [dx, dy] = [(i % 7) - 3, Math.floor(i / 7) - 3];
      rows[cy + dy][cx + dx] = Math.max(Math.abs(dx), Math.abs(dy)) !== 2;
    }
  }
  const value = ('MLHQ'.indexOf(level) << 3) | 1;
  const check = range(10).reduce((rest) => (rest << 1) ^ (rest >> 9 ? 0x537 : 0), value);
  for (const [i, bit] of bitsOf(((value << 10) | check) ^ 0x2825, 15).entries()) {
    const along = [0, 1, 2, 3, 4, 5, 7, 8][Math.min(i, 14 - i)];
    rows[i < 7 ? 8 : along][i < 7 ? along : 8] = bit === 1;
    rows[i < 7 ? side - 1 - i : 8][i < 7 ? 8 : side - 15 + i] = bit === 1;
  }
  return { width: side, height: side, dark: (u, v) => rows[Math.floor(v)][Math.floor(u)] };
}

for (const size of [
  { version: 1, level: 'L', blocks: 1, data: 19, checks: 7 },
  { version: 2, level: 'M', blocks: 1, data: 30, checks: 16 },
  { version: 3, level: 'Q', blocks: 1, data: 36, checks: 36 },
  { version: 5, level: 'H', blocks: 2, data: 23, checks: 44 },
  { version: 6, level: 'M', blocks: 2, data: 53, checks: 32 },
  { version: 7, level: 'H', blocks: 3, data: 24, checks: 46 },
  { version: 10, level: 'Q', blocks: 3, data: 61, checks: 58 },
  { version: 12, level: 'L', blocks: 2, data: 192, checks: 46 },
]) {
  test(`Model 1, version ${size.version}-${size.level}`, async () => {
    const text = range(size.blocks * size.data - 4)
      .map((i) => 'abcdefg'[(i * i) % 7])
      .join('');
    const picture = draw(modelOne(text, size), { quiet: 4 });
    const [peer] = await readBarcodes(toRgba(picture), { formats: ['QRCode'] });
    const { format, text: ours, symbologyIdentifier, errorCorrection } = readOne(picture);
    assert.deepEqual(
      [format, ours, symbologyIdentifier, errorCorrection.level, errorCorrection.errors],
      ['qr_code', text, ']Q0', size.level, 0],
    );
    if (size.version < 7) assert.equal(peer?.text, text);
  });
}
