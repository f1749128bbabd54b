import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { test } from 'node:test';
import { Decoder, decode } from 'quietzone';
import { bitmapOf } from '../support/bitmap.js';
import { blank, print } from '../support/draw.js';
import { bwipSymbol } from '../support/encoders.js';
import { failure, imageOf, sample, scratchFolder } from '../support/files.js';
import { mix } from '../support/random.js';
import { decoder, readOne } from '../support/reading.js';

const MEGABYTE = 2 ** 20;
const picture = sample();

// Each rewrites a small file's header to claim 16000×16000 pixels.
const SIDE = 16_000;
const CLAIMS = {
  jpeg: (file) => file.writeUInt32BE(SIDE * 0x10001, file.indexOf('ffc0', 'hex') + 5),
  png: (file) => [16, 20].map((at) => file.writeUInt32BE(SIDE, at)),
  webp: (file) => file.writeUInt32LE(SIDE * 0x10001, 26),
  avif: (file) => [8, 12].map((at) => file.writeUInt32BE(SIDE, file.indexOf('ispe') + at)),
  gif: (file) => file.writeUInt32LE(SIDE * 0x10001, 6),
  tiff: (file) => [10, 22].map((at) => file.writeUInt16LE(SIDE, file.readUInt32LE(4) + at)),
  bmp: (file) => [18, 22].map((at) => file.writeUInt32LE(SIDE, at)),
};

for (const [kind, claim] of Object.entries(CLAIMS)) {
  test(`refuses an oversized ${kind} from its header`, async () => {
    const file =
      kind === 'bmp'
        ? bitmapOf(picture, { bits: 1 })
        : await imageOf(picture).toFormat(kind).toBuffer();
    claim(file);
    await assert.rejects(decode(file), failure('image-too-large', /16000×16000.*134 megapixels/));
  });
}

test('refuses a huge file from its start, without reading the rest', async () => {
  const bitmap = bitmapOf(picture, { bits: 1 });
  CLAIMS.bmp(bitmap);
  const folder = scratchFolder();
  for (const [start, refusal] of [
    [bitmap, failure('image-too-large', /16000×16000/)],
    ['a film', failure('unsupported-image', /not an image/)],
  ]) {
    const path = folder.write('sparse', start);
    truncateSync(path, 2000 * MEGABYTE);
    await assert.rejects(decode(path), refusal);
  }
});

test('refuses oversized pixels, and works on', () => {
  for (const [width, height] of [
    [2 ** 14, 2 ** 13 + 1],
    [65_536, 1],
  ]) {
    const pixels = { data: new Uint8Array(1), width, height };
    assert.throws(() => decoder.decode(pixels), failure('image-too-large', /limit/));
  }
  assert.equal(readOne(picture).text, picture.text);
});

test('takes the thinnest pictures', () => {
  for (const [width, height] of [
    [1, 1],
    [2, 3],
    [65_535, 1],
    [1, 65_535],
    [3000, 17],
  ]) {
    const data = Uint8Array.from({ length: width * height }, (_, i) => 256 * mix(i));
    assert.deepEqual(decoder.decode({ data, width, height }), []);
  }
});

/** The WebAssembly memories that are made from now until the test ends. */
function watchMemories(context) {
  const { mock } = context.mock.method(WebAssembly, 'Instance');
  return () => mock.calls.map(({ result }) => result.exports.memory.buffer.byteLength);
}

test('reads a 108-megapixel photo, and does not keep the memory', async (context) => {
  const photo = blank(12_000, 9000);
  print(photo, bwipSymbol('qrcode', 'large'), { x: 11_000, y: 8000, scale: 24 });
  const own = await Decoder.create({ formats: ['qr_code'], maxSymbols: 1 });
  const sizes = watchMemories(context);
  assert.equal(own.decode(photo)[0]?.text, 'large');
  assert.equal(own.decode(picture)[0]?.text, picture.text);
  const [large, small] = sizes();
  assert.ok(large < 4 * photo.data.length, `${large} bytes for the photo`);
  assert.ok(small < 16 * MEGABYTE, `${small} bytes afterwards`);
});

const FINDER_RINGS = [0, 0, 255, 0, 255];
const PATTERNS = {
  checkerboard: (x, y) => (((x >> 2) ^ (y >> 2)) & 1) * 255,
  noise: (x, y) => 256 * mix(x + 7919 * y),
  stripes: (x) => (mix(x >> 1) < 0.5 ? 0 : 255),
  'finder patterns': (x, y) =>
    FINDER_RINGS[Math.max(...[x, y].map((at) => Math.abs((Math.floor(at / 3) % 9) - 4)))],
};

for (const [name, levelAt] of Object.entries(PATTERNS)) {
  test(`a page of ${name} gives nothing, in memory that is in step with its pixels`, async (context) => {
    const [width, height] = [1600, 1200];
    const data = new Uint8Array(width * height).map((_, i) =>
      levelAt(i % width, Math.floor(i / width)),
    );
    const own = await Decoder.create();
    const sizes = watchMemories(context);
    assert.deepEqual(own.decode({ data, width, height }), []);
    const [size] = sizes();
    assert.ok(size < 20 * data.length, `${size} bytes`);
  });
}

test('running out of memory is an error, and the decoder works on', () => {
  // In 32 MB, the first picture cannot be copied in; the second can, but then cannot be searched.
  const script = `
    import { Decoder } from 'quietzone';
    import { blank } from './tests/support/draw.js';
    import { sample } from './tests/support/files.js';
    const decoder = await Decoder.create();
    for (const pixels of [blank(8000, 5000), sample(), blank(6000, 4500), sample()]) {
      try {
        console.log(decoder.decode(pixels)[0]?.text);
      } catch (error) {
        console.log(error.code);
      }
    }`;
  const flags = ['--wasm-max-mem-pages=512', '--input-type=module'];
  const output = execFileSync(process.execPath, [...flags, '-e', script], {
    cwd: new URL('../..', import.meta.url),
  });
  assert.equal(String(output), `image-too-large\n${picture.text}\n`.repeat(2));
});
