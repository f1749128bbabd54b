import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { decode } from 'quietzone';
import sharp from 'sharp';
import { bitmapOf } from '../support/bitmap.js';
import { failure, imageOf, sample, scratchFolder } from '../support/files.js';
import { randomFrom } from '../support/random.js';
import { assertCorners } from '../support/reading.js';

const picture = sample();
const image = () => imageOf(picture);
const png = await image().png().toBuffer();
const folder = scratchFolder();

async function assertReads(source) {
  const barcodes = await decode(source);
  assert.deepEqual(
    barcodes.map(({ text, mirrored }) => ({ text, mirrored })),
    [{ text: picture.text, mirrored: false }],
  );
  assertCorners(barcodes[0], picture.corners, 2);
}

/** One colour everywhere, with the symbol in the alpha channel alone. */
function stencil(level) {
  const data = new Uint8Array(4 * picture.data.length).fill(level);
  for (const [i, grey] of picture.data.entries()) data[4 * i + 3] = 255 - grey;
  return imageOf({ ...picture, data });
}

const FILES = {
  JPEG: () => image().jpeg(),
  'grey JPEG': () => image().toColourspace('b-w').jpeg(),
  'progressive JPEG': () => image().jpeg({ progressive: true }),
  'CMYK JPEG': () => image().toColourspace('cmyk').jpeg(),
  'wide-gamut JPEG': () => image().withIccProfile('p3').jpeg(),
  PNG: () => image().png(),
  'interlaced PNG': () => image().png({ progressive: true }),
  'one-bit palette PNG': () => image().png({ colours: 2 }),
  '16-bit grey PNG': () => image().toColourspace('grey16').png(),
  '16-bit colour PNG': () => image().toColourspace('rgb16').png(),
  'PNG with dark ink in alpha': () => stencil(0).png(),
  'PNG with white ink in alpha': () => stencil(255).png(),
  'grey PNG with ink in alpha': () => stencil(0).toColourspace('b-w').png(),
  '16-bit PNG with ink in alpha': () => stencil(0).toColourspace('rgb16').png(),
  'lossy WebP': () => image().webp(),
  'lossless WebP': () => image().webp({ lossless: true }),
  'WebP with ink in alpha': () => stencil(0).webp(),
  AVIF: () => image().avif({ effort: 0 }),
  GIF: () => image().gif(),
  'transparent GIF': () => stencil(0).gif(),
  TIFF: () => image().tiff({ compression: 'lzw' }),
  'tiled TIFF': () => image().tiff({ tile: true }),
  'CMYK TIFF': () => image().toColourspace('cmyk').tiff({ compression: 'deflate' }),
  'fax TIFF': () =>
    image().toColourspace('b-w').tiff({ compression: 'ccittfax4', bitdepth: 1, predictor: 'none' }),
};

const BITMAPS = [
  ...[1, 4, 8, 16, 24, 32].map((bits) => ({ bits })),
  { bits: 4, runs: true },
  { bits: 8, runs: true },
  { bits: 24, topDown: true },
  { bits: 1, os2: true },
  { bits: 16, masks: [0xf800, 0x7e0, 0x1f, 0] },
  { bits: 32, masks: [0xff, 0xff00, 0xff0000, 0xff000000], ink: 0xff000000, paper: 0 },
];

const files = new Map();
for (const [name, make] of Object.entries(FILES)) files.set(name, await make().toBuffer());
for (const variant of BITMAPS)
  files.set(`BMP ${JSON.stringify(variant)}`, bitmapOf(picture, variant));

for (const [name, bytes] of files) test(`reads a ${name}`, () => assertReads(bytes));

test('gives corners in the upright picture for every EXIF orientation', async () => {
  // How the pixels are stored for each orientation: mirrored or not, then turned clockwise.
  const STORED = [
    [0, false],
    [0, true],
    [180, false],
    [180, true],
    [270, true],
    [270, false],
    [90, true],
    [90, false],
  ];
  for (const [index, [angle, mirrored]] of STORED.entries()) {
    const turned = sharp(await image().flop(mirrored).png().toBuffer()).rotate(angle);
    await assertReads(
      await turned
        .withMetadata({ orientation: index + 1 })
        .jpeg()
        .toBuffer(),
    );
  }
});

test('takes pixels, bytes, a Blob, a path and a file URL', async () => {
  const path = folder.write('a picture #1.txt', png);
  const framed = new Uint8Array([1, 2, 3, ...png, 4]);
  const sources = [
    picture,
    framed.subarray(3, -1),
    new DataView(framed.buffer, 3),
    new Uint8Array(png).buffer,
    new Blob([png]),
    path,
    pathToFileURL(path),
    pathToFileURL(path).href,
  ];
  for (const source of sources) await assertReads(source);
});

test('gives each of many calls at once its own result', async () => {
  const texts = Array.from({ length: 12 }, (_, i) => `file ${i}`);
  const sources = await Promise.all(texts.map((text) => imageOf(sample(text)).png().toBuffer()));
  const calls = sources.flatMap((bytes) => [decode(bytes), decode(bytes.subarray(0, 50))]);
  const outcomes = await Promise.allSettled(calls);
  assert.deepEqual(
    outcomes.map(({ value, reason }) => value?.[0].text ?? reason.code),
    texts.flatMap((text) => [text, 'unsupported-image']),
  );
});

test('names the cause for a file that is no picture', async () => {
  const CAUSES = [
    ['', /empty/],
    ['<!doctype html><title>Not found</title>', /not an image/],
    ['BMW service history, 2019 to 2024', /not an image/],
    ['%PDF-1.7', /PDF/],
    ['\0\0\0\x18ftypheic\0\0\0\0mif1heic', /HEIC/],
  ];
  for (const [contents, cause] of CAUSES) {
    await assert.rejects(decode(Buffer.from(contents)), failure('unsupported-image', cause));
  }
});

test('says that a truncated file is truncated', async () => {
  for (const [name, bytes] of files) {
    for (const length of [20, bytes.length >> 1]) {
      const refusal = failure('unsupported-image', /truncated/);
      await assert.rejects(decode(bytes.subarray(0, length)), refusal, `${name}, ${length} bytes`);
    }
  }
});

test('reads a JPEG with other data after its end, as a motion photo has', () =>
  assertReads(Buffer.concat([files.get('JPEG'), Buffer.from('\0\0\0\x18ftypmp42')])));

test('gives the right text, nothing or a clear error for a damaged file', async () => {
  const rng = randomFrom('damaged files');
  for (const [name, bytes] of files) {
    const damaged = Buffer.from(bytes);
    for (let i = 0; i < 4; i++)
      damaged[rng.int(0, Math.min(bytes.length - 1, 400))] ^= rng.int(1, 255);
    await decode(damaged, { formats: ['qr_code'], effort: 'live' }).then(
      (barcodes) =>
        assert.ok(
          barcodes.every(({ text }) => text === picture.text),
          name,
        ),
      (error) => assert.match(error.code, /^(unsupported-image|image-too-large)$/, name),
    );
  }
  await assertReads(png);
});

test('names the cause for a path that cannot be read, and fetches nothing', async () => {
  const CAUSES = [
    [`${folder.path}/missing.png`, /missing\.png.*no such file/],
    [folder.path, /directory/],
    ['https://example.invalid/code.png', /Only files/],
    [new URL('https://example.invalid/code.png'), /Only files/],
  ];
  for (const [path, cause] of CAUSES) {
    await assert.rejects(decode(path), failure('invalid-argument', cause));
  }
});
