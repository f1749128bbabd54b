// Finding QR Code, Micro QR and rMQR symbols in hard pictures.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blank, draw, print } from '../support/draw.js';
import { bwipSymbol, zintSymbol } from '../support/encoders.js';
import { randomFrom } from '../support/random.js';
import { assertSceneReads, decoder, readOne } from '../support/reading.js';
import { shoot, stained } from '../support/shots.js';

const only = { formats: ['qr_code', 'micro_qr_code', 'rm_qr_code'] };
const TEXT = 'QUIET ZONE 42';
const qr = bwipSymbol('qrcode', TEXT, { version: 4, eclevel: 'Q' });
const micro = bwipSymbol('microqrcode', TEXT, { eclevel: 'M' });
const rectangle = bwipSymbol('rectangularmicroqrcode', TEXT, { version: 'R13x43' });
const FAR = qr.width - 3.5;
const FINDERS = [
  [3.5, 3.5],
  [FAR, 3.5],
  [3.5, FAR],
];

function assertReads(symbol, settings) {
  const label = `${symbol.width} wide, ${JSON.stringify(settings)}`;
  assert.equal(readOne(shoot(symbol, settings), only, label).text, TEXT);
}

/** The QR Code with `shape(du, dv)` in place of each finder. */
function withFinders(shape) {
  const dark = (u, v) => {
    const near = FINDERS.find(([x, y]) => Math.max(Math.abs(u - x), Math.abs(v - y)) < 3.5);
    return near ? shape(u - near[0], v - near[1]) : qr.dark(u, v);
  };
  return { ...qr, dark };
}

test('steep tilt, about any axis', () => {
  // The frame follows the symbol's width, and one of Micro QR's size would be a fisheye view.
  const dark = (u, v) => u < micro.width && micro.dark(u, v);
  for (const symbol of [qr, { ...micro, width: 40, dark }, rectangle]) {
    for (const tiltAxis of [0, 40, 90])
      assertReads(symbol, { tilt: 58, tiltAxis, roll: 25, pitch: 6 });
  }
});

test('blur that merges the rings of the finders', () => {
  for (const roll of [0, 20, 45]) assertReads(qr, { blur: 0.58, roll, pitch: 5 });
  for (const symbol of [micro, rectangle]) assertReads(symbol, { blur: 0.48, roll: 70, pitch: 5 });
});

test('around a bottle', () => {
  for (const bend of [60, 110]) assertReads(qr, { bend, roll: 200, pitch: 5 });
  for (const symbol of [micro, rectangle]) assertReads(symbol, { bend: 50, roll: 10, pitch: 5 });
});

test('a large symbol, bent and tilted, is followed through its alignment patterns', () => {
  assertReads(zintSymbol('QRCODE', TEXT, ['--vers=20']), {
    bend: 50,
    tilt: 20,
    roll: 30,
    pitch: 3.5,
  });
});

test('the edge of a shadow, across a finder', () => {
  assertReads(qr, { light: (u) => 0.2 + 0.8 / (1 + Math.exp(u - 13)), roll: 10 });
});

test('any one finder may be missing or blotted', () => {
  for (const [u, v] of FINDERS) {
    for (const dark of [false, true]) {
      assertReads(stained(qr, { u, v, radius: 4.4, dark }), { roll: 100, tilt: 15 });
    }
  }
});

test('two finders may be spoilt', () => {
  const spoil = (symbol, [u, v]) =>
    stained(symbol, { u: u + 1, v: v - 1, radius: 1.7, dark: false });
  assertReads(FINDERS.slice(0, 2).reduce(spoil, qr), { roll: 40 });
});

test('round finders, and finders that are only a dot', () => {
  const ringed = (du, dv) => Math.hypot(du, dv) < 1.5 || Math.abs(Math.hypot(du, dv) - 3) < 0.5;
  for (const shape of [ringed, (du, dv) => Math.hypot(du, dv) < 1.6]) {
    assertReads(withFinders(shape), { roll: 15, pitch: 5 });
  }
});

test('modules drawn as dots, and a logo in the middle', () => {
  const dark = (u, v) => qr.dark(u, v) && Math.hypot((u % 1) - 0.5, (v % 1) - 0.5) < 0.4;
  assertReads({ ...qr, dark }, { roll: 15, pitch: 7 });
  assertReads(stained(qr, { u: 16.5, v: 16.5, radius: 5, dark: true }), { roll: 15 });
});

test('a dark ground that touches the symbol', () => {
  const picture = blank(240, 240, 0);
  print(picture, { ...qr, dark: (u, v) => !qr.dark(u, v) }, { scale: 5, ink: 255 });
  assert.equal(readOne(picture, only).text, TEXT);
});

test('a sheet of sixty, close together', () => {
  const picture = blank(820, 500);
  const texts = Array.from({ length: 60 }, (_, i) => `ITEM ${i}`);
  for (const [i, text] of texts.entries()) {
    const place = { x: 50 + 80 * (i % 10), y: 50 + 80 * Math.floor(i / 10) };
    print(picture, bwipSymbol('qrcode', text), { ...place, angle: i % 7 ? 0 : Math.PI / 2 });
  }
  const found = decoder.decode(picture, only).map(({ text }) => text);
  assert.deepEqual(found.sort(), texts.sort());
});

test('finders without a symbol give nothing', () => {
  const tiles = {
    width: 210,
    height: 210,
    dark: (u, v) => u % 14 < 7 && v % 14 < 7 && qr.dark(u % 14, v % 14),
  };
  assert.deepEqual(decoder.decode(draw(tiles), only), []);

  const rng = randomFrom('scrambled');
  for (const symbol of [qr, micro, rectangle, bwipSymbol('microqrcode', '123')]) {
    for (let i = 0; i < 10; i++) {
      const noise = Array.from({ length: symbol.width * symbol.height }, () => rng.int(0, 1));
      const isKept = (u, v) => Math.min(u, v) < 1 || Math.max(u, v) < 9;
      const dark = (u, v) =>
        isKept(u, v) ? symbol.dark(u, v) : noise[(v | 0) * symbol.width + (u | 0)];
      assert.deepEqual(decoder.decode(draw({ ...symbol, dark }, { quiet: 4 }), only), []);
    }
  }
});

for (const [format, condition] of [
  ['qr_code', 'motion'],
  ['qr_code', 'small'],
  ['qr_code', 'ink'],
  ['micro_qr_code', 'small'],
  ['rm_qr_code', 'light'],
]) {
  test(`a cluttered scene: ${format}, ${condition}`, () => assertSceneReads(format, condition, 1));
}
