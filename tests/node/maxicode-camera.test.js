import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blank, draw, print } from '../support/draw.js';
import { bwipMaxicode } from '../support/maxicode.js';
import { assertCorners, assertSceneReads, decoder, readOne } from '../support/reading.js';
import { shoot, stained } from '../support/shots.js';

const only = { formats: ['maxi_code'] };
const TEXT =
  '[)>\x1e01\x1d96152382802\x1d840\x1d001\x1d1Z00004951\x1dUPSN\x1d06X610\x1d159\x1d1234567\x1d1/1\x1e\x04';
const symbol = bwipMaxicode(TEXT, { mode: 2 });

function assertReads(settings, shown = symbol) {
  const picture = shoot(shown, settings);
  const barcode = readOne(picture, only, JSON.stringify(settings));
  assert.equal(barcode.text, TEXT);
  assertCorners(
    barcode,
    picture.corners,
    (settings.blur || settings.bend ? 1 : 0.5) * (settings.pitch ?? 4),
  );
}

test('every rotation, in steps of 45° and between', () => {
  for (let roll = 0; roll < 360; roll += 15) assertReads({ roll: roll % 45 ? roll + 2 : roll });
});

test('tilt to 50° each way, about three axes', () => {
  for (const tiltAxis of [0, 40, 90]) {
    for (const tilt of [-50, -40, -30, -15, 15, 30, 40, 50]) {
      assertReads({ tilt, tiltAxis, roll: 20, pitch: 5 });
    }
  }
});

test('near and far', () => {
  for (const pitch of [2.5, 3, 3.6, 6, 9, 14]) assertReads({ pitch, roll: 70 });
});

test('dim light, a lamp to one side, and the edge of a shadow across the bullseye', () => {
  assertReads({ light: () => 0.04, noise: 6, pitch: 6 });
  assertReads({ light: (u) => 0.6 + u / 40 });
  assertReads({ light: (u, v) => 0.2 + 0.8 / (1 + Math.exp((u + v) / 2)) });
});

test('around a tube, and out of focus', () => {
  for (const bend of [50, 80]) assertReads({ bend, roll: 200, pitch: 6 });
  for (const blur of [0.3, 0.42]) assertReads({ blur, roll: 110, pitch: 6 });
});

test('a bullseye that is partly covered', () => {
  for (const dark of [true, false]) {
    assertReads({ roll: 10 }, stained(symbol, { u: 16.5, v: 15.5, radius: 2.3, dark }));
  }
});

test('mirrored and inverted symbols say so', () => {
  for (const mirrored of [false, true]) {
    for (const inverted of [false, true]) {
      const barcode = readOne(draw(symbol, { scale: 5, angle: 2, mirrored, inverted }), only);
      assert.deepEqual(
        [barcode.text, barcode.mirrored, barcode.inverted],
        [TEXT, mirrored, inverted],
      );
    }
  }
});

test('several symbols in a frame', () => {
  const picture = blank(640, 420);
  const texts = ['ONE', 'TWO', 'THREE', 'FOUR', 'FIVE', 'SIX'];
  for (const [i, text] of texts.entries()) {
    const place = { x: 110 + 205 * (i % 3), y: 108 + 205 * Math.floor(i / 3), scale: 5, angle: i };
    print(picture, bwipMaxicode(text, { mode: 4 }), place);
  }
  assert.deepEqual(
    decoder
      .decode(picture)
      .map(({ text }) => text)
      .sort(),
    texts.sort(),
  );
});

test('a small label in a 12-megapixel picture', () => {
  const picture = blank(4000, 3000, 150);
  print(
    picture,
    { width: 60, height: 80, dark: () => true },
    { x: 3100, y: 700, scale: 6, angle: 0.3, ink: 235 },
  );
  const corners = print(picture, symbol, { x: 3100, y: 700, scale: 6, angle: 0.3, ink: 30 });
  const barcode = readOne(picture);
  assert.equal(barcode.text, TEXT);
  assertCorners(barcode, corners, 2);
});

for (const condition of ['tilt', 'motion', 'ink']) {
  test(`a cluttered scene: ${condition}`, () => assertSceneReads('maxi_code', condition, 1));
}
