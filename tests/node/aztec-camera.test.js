import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blank, draw, print } from '../support/draw.js';
import { bwipSymbol } from '../support/encoders.js';
import { randomFrom } from '../support/random.js';
import { assertCorners, assertSceneReads, decoder, readOne } from '../support/reading.js';
import { shoot, stained } from '../support/shots.js';

const only = { formats: ['aztec'] };
const TEXT = 'M1PASSENGER/A EABC123 FRAJFKXX 0400 226F';
const compact = bwipSymbol('azteccode', TEXT, { format: 'compact', layers: 3 });
const full = bwipSymbol('azteccode', TEXT, { format: 'full', layers: 5 });

function assertReads(settings, symbols = [compact, full]) {
  for (const symbol of symbols) {
    const picture = shoot(symbol, settings);
    const barcode = readOne(picture, only, `${symbol.width} modules, ${JSON.stringify(settings)}`);
    assert.equal(barcode.text, TEXT);
    assertCorners(
      barcode,
      picture.corners,
      (settings.blur || settings.bend ? 1 : 0.5) * (settings.pitch ?? 4),
    );
  }
}

test('every rotation', () => {
  for (let roll = 0; roll < 360; roll += 25) assertReads({ roll, pitch: 3 });
});

test('tilt to 50°, about three axes', () => {
  for (const tiltAxis of [0, 45, 100]) {
    for (const tilt of [-50, -25, 40]) assertReads({ tilt, tiltAxis, roll: 20 });
  }
});

test('small, bent, blurred and shadowed', () => {
  assertReads({ pitch: 1.7, roll: 30 });
  assertReads({ bend: 80, roll: 200, pitch: 5 });
  assertReads({ blur: 0.5, roll: 110 });
  assertReads({ light: (u, v) => 0.2 + 0.8 / (1 + Math.exp((u + v) / 2)) });
});

test('a large symbol is followed to its corners', () => {
  const large = bwipSymbol('azteccode', TEXT, { format: 'full', layers: 20 });
  assertReads({ tilt: 25, tiltAxis: 30, bend: 30, roll: 50, pitch: 3 }, [large]);
});

test('a stain on the bullseye, and one over its middle', () => {
  for (const dark of [true, false]) {
    assertReads({ roll: 10 }, [stained(full, { u: 19, v: 18.5, radius: 2.8, dark })]);
    assertReads({ roll: 10 }, [stained(full, { u: 20.5, v: 19.5, radius: 2, dark })]);
  }
});

test('mirrored and inverted symbols say so', () => {
  for (const mirrored of [false, true]) {
    for (const inverted of [false, true]) {
      const barcode = readOne(draw(compact, { angle: 2, mirrored, inverted }), only);
      assert.deepEqual(
        [barcode.text, barcode.mirrored, barcode.inverted],
        [TEXT, mirrored, inverted],
      );
    }
  }
});

test('no quiet zone is needed: one pixel a module, or random modules all around', () => {
  assert.equal(readOne(draw(compact, { scale: 1, quiet: 0 }), only).text, TEXT);
  const rng = randomFrom('surround');
  const noise = Array.from({ length: 63 * 63 }, () => rng.unit() < 0.5);
  const dark = (u, v) =>
    Math.max(Math.abs(u - 31.5), Math.abs(v - 31.5)) < 11.5
      ? compact.dark(u - 20, v - 20)
      : noise[63 * Math.floor(v) + Math.floor(u)];
  assert.equal(readOne(draw({ width: 63, height: 63, dark }, { angle: 0.4 }), only).text, TEXT);
});

test('symbols that touch are read one by one', () => {
  const picture = blank(260, 200);
  const texts = Array.from({ length: 12 }, (_, i) => `TICKET ${10 + i}`);
  for (const [i, text] of texts.entries()) {
    const symbol = bwipSymbol('azteccode', text, { format: 'compact', layers: 2 });
    print(picture, symbol, { x: 40.5 + 57 * (i % 4), y: 40.5 + 57 * Math.floor(i / 4) });
  }
  assert.deepEqual(
    decoder
      .decode(picture)
      .map(({ text }) => text)
      .sort(),
    texts,
  );
});

test('bullseyes without symbols give nothing', () => {
  const ring = (u, v) =>
    Math.floor(Math.max(Math.abs((u % 11) - 5.5), Math.abs((v % 11) - 5.5)) + 0.5);
  const tiles = { width: 110, height: 110, dark: (u, v) => ring(u, v) % 2 === 0 };
  assert.deepEqual(decoder.decode(draw(tiles), { formats: ['aztec', 'maxi_code'] }), []);
});

for (const condition of ['tilt', 'motion']) {
  test(`a cluttered scene: ${condition}`, () => assertSceneReads('aztec', condition, 1));
}
