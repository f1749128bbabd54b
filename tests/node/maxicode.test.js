import assert from 'node:assert/strict';
import { test } from 'node:test';
import { draw } from '../support/draw.js';
import { bwipMaxicode, zintMaxicode } from '../support/maxicode.js';
import { randomFrom } from '../support/random.js';
import { decoder, readOne } from '../support/reading.js';
import { stained } from '../support/shots.js';

const only = { formats: ['maxi_code'] };
const picture = (symbol) => draw(symbol, { scale: 5, quiet: 2 });
const read = (symbol) => readOne(picture(symbol), only);
const HEADER = '[)>\x1e01\x1d96';

for (const mode of [4, 5, 6]) {
  test(`mode ${mode} reads from both encoders`, () => {
    const text = 'Parcel 0123456789, dock "B" @ 7:30';
    for (const symbol of [bwipMaxicode(text, { mode }), zintMaxicode(text, [`--mode=${mode}`])]) {
      const barcode = read(symbol);
      assert.equal(barcode.text, text);
      assert.equal(barcode.format, 'maxi_code');
      assert.equal(barcode.symbologyIdentifier, ']U0');
      assert.deepEqual(barcode.errorCorrection, {
        level: `${mode}`,
        errors: 0,
        erasures: 0,
        unused: 1,
      });
    }
  });
}

for (const [mode, postcode] of [
  [2, '152382802'],
  [2, '0071'],
  [3, 'B1050X'],
]) {
  test(`mode ${mode} puts postcode ${postcode} first, or just after a transport header`, () => {
    for (const header of ['', HEADER]) {
      const rest = '1Z00004951\x1dUPSN\x1e\x04';
      const text = `${header}${postcode}\x1d056\x1d001\x1d${rest}`;
      const flags = [`--mode=${mode}`, `--primary=${postcode}056001`];
      for (const symbol of [bwipMaxicode(text, { mode }), zintMaxicode(header + rest, flags)]) {
        const barcode = read(symbol);
        assert.equal(barcode.text, text);
        assert.equal(barcode.symbologyIdentifier, ']U1');
      }
    }
  });
}

test('every byte survives, in runs that latch and in mixtures that shift', () => {
  const rng = randomFrom('maxicode bytes');
  const runs = Array.from({ length: 8 }, (_, run) =>
    Array.from({ length: 32 }, (_, i) => 32 * run + i),
  );
  const mixtures = Array.from({ length: 12 }, (_, i) =>
    i % 2 ? Array.from({ length: 30 }, () => rng.int(0, 255)) : rng.string('abcABC1', 40),
  );
  for (const bytes of [...runs, ...mixtures].map((payload) => Buffer.from(payload))) {
    const escaped = [...bytes].map((byte) => `^${String(byte).padStart(3, '0')}`).join('');
    for (const symbol of [zintMaxicode(bytes), bwipMaxicode(escaped, { mode: 4, parse: true })]) {
      assert.deepEqual(Buffer.from(read(symbol).bytes), bytes);
    }
  }
});

test('numeric runs keep their leading zeros, up to the full 138 digits', () => {
  for (const text of ['000000001', 'a999999999b', '0123456789'.repeat(14).slice(0, 138)]) {
    assert.equal(read(zintMaxicode(text)).text, text);
    assert.equal(read(bwipMaxicode(text, { mode: 4 })).text, text);
  }
});

test('ECIs of every length are honoured, and stay in place behind a postcode', () => {
  assert.equal(read(zintMaxicode('Ωμέγα', ['--eci=9'])).text, 'Ωμέγα');
  const carrier = ['--mode=2', '--primary=123456789840001', '--eci=7'];
  assert.equal(read(zintMaxicode('Жук', carrier)).text, '123456789\x1d840\x1d001\x1dЖук');
  for (const eci of [899, 16000, 811799]) {
    assert.equal(read(zintMaxicode('AB', [`--eci=${eci}`])).text, 'AB');
  }
});

test('structured append gives the place and the count', () => {
  for (const symbol of [
    zintMaxicode('PART', ['--structapp=3,7']),
    bwipMaxicode('PART', { mode: 4, sam: 37 }),
  ]) {
    const { text, sequence } = read(symbol);
    assert.deepEqual(
      { text, sequence },
      { text: 'PART', sequence: { id: '', index: 2, count: 7 } },
    );
  }
  assert.equal(read(zintMaxicode('WHOLE')).sequence, undefined);
});

test('enhanced correction restores a stain that defeats the standard one', () => {
  const text = 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG 0123456789';
  const blot = (mode) =>
    [5, 25].reduce(
      (symbol, u) => stained(symbol, { u, v: 5, radius: 4.6, dark: true }),
      bwipMaxicode(text, { mode }),
    );
  const { text: restored, errorCorrection } = read(blot(5));
  assert.equal(restored, text);
  assert.ok(errorCorrection.errors + errorCorrection.erasures > 20);
  assert.deepEqual(decoder.decode(picture(blot(4)), only), []);
});

test('a primary message with blank paper around it gives nothing', () => {
  const symbol = bwipMaxicode('ONLY THE MIDDLE IS LEFT', { mode: 4 });
  const isPrimary = (u, v) =>
    u > 6.3 && u < 22.4 && v > 7.9 && v < 21 && (u > 8.3 || (v > 10.5 && v < 18.4));
  const middle = { ...symbol, dark: (u, v) => isPrimary(u, v) && symbol.dark(u, v) };
  assert.deepEqual(decoder.decode(picture(middle), only), []);
});

test('bullseyes that depart from the standard read', () => {
  for (const bullseye of [
    { spot: 1.07, ring: 0.61 },
    { spot: 0.5, ring: 0.7 },
    { spot: 0.75, ring: 0.75 },
  ]) {
    const barcode = readOne(
      draw(bwipMaxicode('ODD RINGS', { mode: 4 }, bullseye), { scale: 7, angle: 1 }),
      only,
    );
    assert.deepEqual([barcode.text, barcode.inverted], ['ODD RINGS', false]);
  }
});
