// PDF417 and MicroPDF417 in clean print: every shape, level and kind of payload.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { draw } from '../support/draw.js';
import { bwipSymbol, zintSymbol } from '../support/encoders.js';
import { randomFrom } from '../support/random.js';
import { assertCorners, decoder, readOne } from '../support/reading.js';

const options = { formats: ['pdf417', 'micro_pdf417'] };
const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);
const PRINTABLE = `${String.fromCharCode(...range(95, 32))}\t\n\r`;

const read = (symbol, label) => readOne(draw(symbol, { scale: 2, quiet: 4 }), options, label);
const zint = (barcode, data, ...flags) => zintSymbol(barcode, data, flags, 3);
const escaped = (numbers) => numbers.map((n) => `^${String(n).padStart(3, '0')}`).join('');
const ofCodewords = (words, encoder = 'pdf417') =>
  bwipSymbol(encoder, escaped(words), { raw: true });

function assertSays(symbol, format, text, label = text) {
  const barcode = read(symbol, label);
  assert.deepEqual([barcode.format, barcode.text], [format, text], label);
  return barcode;
}

describe('shapes', () => {
  test('every level', () => {
    for (const level of range(9)) {
      const text = `Level ${level}`;
      const symbols = [
        bwipSymbol('pdf417', text, { eclevel: level, fixedeclevel: true }),
        zint('PDF417', text, `--secure=${level}`),
      ];
      for (const symbol of symbols) {
        const barcode = assertSays(symbol, 'pdf417', text);
        assert.deepEqual(barcode.errorCorrection, {
          level: `${level}`,
          errors: 0,
          erasures: 0,
          unused: 1,
        });
        assert.equal(barcode.symbologyIdentifier, ']L2');
      }
    }
  });

  test('the extremes of rows and columns', () => {
    for (const size of ['3x2', '5x1', '3x30', '90x1', '90x10', '30x30', '4x7', '58x16']) {
      const [rows, columns] = size.split('x').map(Number);
      const bwip = bwipSymbol('pdf417', 'AB', { rows, columns, eclevel: 0, fixedeclevel: true });
      assertSays(bwip, 'pdf417', 'AB', size);
      assertSays(
        zint('PDF417', 'AB', `--rows=${rows}`, `--cols=${columns}`, '--secure=0'),
        'pdf417',
        'AB',
        size,
      );
    }
  });

  test('every size of MicroPDF417', () => {
    const wide = [6, 8, 10, 12, 15, 20, 26, 32, 38, 44];
    const sizes = [[11, 14, 17, 20, 24, 28], [8, 11, 14, 17, 20, 23, 26], wide, [4, ...wide]];
    sizes.forEach((counts, i) => {
      for (const rows of counts) {
        const symbol = bwipSymbol('micropdf417', 'ABC', { rows, columns: i + 1 });
        assertSays(symbol, 'micro_pdf417', 'ABC', `${i + 1}x${rows}`);
      }
      for (const length of [2, 12, 30]) {
        const text = 'M'.repeat(length);
        assertSays(zint('MICROPDF417', text, `--cols=${i + 1}`), 'micro_pdf417', text);
      }
    });
  });

  test('every codeword of every cluster', () => {
    // At level 8 the check codewords take all values, and a misread one would count as a fault.
    for (const seed of range(24)) {
      const text = randomFrom(`codewords/${seed}`).string(PRINTABLE, 200);
      const { errorCorrection } = assertSays(zint('PDF417', text, '--secure=8'), 'pdf417', text);
      assert.equal(errorCorrection.unused, 1);
    }
  });

  test('corners, whichever way the symbol faces', () => {
    const symbols = [
      bwipSymbol('pdf417', 'Corners', { columns: 2 }),
      bwipSymbol('pdf417compact', 'Corners', { columns: 2 }),
      zint('PDF417COMP', 'Corners', '--cols=3'),
      bwipSymbol('micropdf417', 'Corners', { columns: 3 }),
    ];
    for (const symbol of symbols) {
      for (const turn of range(12)) {
        const [mirrored, inverted] = [turn % 2 === 1, turn % 3 === 1];
        const picture = draw(symbol, { angle: 0.53 * turn, mirrored, inverted });
        const barcode = readOne(picture, options, `turn ${turn}`);
        assert.deepEqual(
          [barcode.text, barcode.mirrored, barcode.inverted],
          ['Corners', mirrored, inverted],
        );
        const [a, b, c, d] = picture.corners;
        assertCorners(barcode, mirrored ? [a, d, c, b] : [a, b, c, d], 4.5);
      }
    }
  });

  test('tight crops, down to one pixel a module', () => {
    for (const [encoder, format] of [
      ['pdf417', 'pdf417'],
      ['pdf417compact', 'pdf417'],
      ['micropdf417', 'micro_pdf417'],
    ]) {
      for (const scale of [1, 2, 5, 14]) {
        for (const quiet of [0, 1]) {
          const picture = draw(bwipSymbol(encoder, 'Cropped tight'), { scale, quiet });
          const barcode = readOne(picture, options, `${encoder} at ${scale}, quiet zone ${quiet}`);
          assert.deepEqual([barcode.format, barcode.text], [format, 'Cropped tight']);
        }
      }
    }
  });

  test('only the formats that are asked for', () => {
    const [full, micro] = ['pdf417', 'micropdf417'].map((name) => draw(bwipSymbol(name, 'Asked')));
    assert.deepEqual(decoder.decode(full, { formats: ['micro_pdf417'] }), []);
    assert.deepEqual(decoder.decode(micro, { formats: ['pdf417'] }), []);
  });
});

describe('payloads', () => {
  const ENCODERS = [
    (bytes) => bwipSymbol('pdf417', escaped(bytes), { parse: true }),
    (bytes) => bwipSymbol('micropdf417', escaped(bytes), { parse: true }),
    (bytes) => zint('PDF417', Uint8Array.from(bytes)),
    (bytes) => zint('MICROPDF417', Uint8Array.from(bytes)),
  ];
  const assertSurvives = (bytes) =>
    ENCODERS.forEach((encode, i) => {
      const label = `encoder ${i}: ${bytes}`;
      assert.deepEqual([...read(encode(bytes), label).bytes], bytes, label);
    });

  test('bytes 0 to 255', () => {
    for (const first of [0, 64, 128, 192]) assertSurvives(range(64, first));
  });

  test('runs of bytes and of digits, on each side of a whole group', () => {
    for (const length of [1, 5, 6, 7, 11, 12]) assertSurvives(range(length, 200));
    for (const length of [13, 43, 44, 45, 89])
      assertSurvives(range(length).map((i) => 48 + ((i * i) % 10)));
  });

  test('mixtures of all modes', () => {
    const rng = randomFrom('pdf417 mixtures');
    const alphabets = [PRINTABLE, '0123456789', 'abcdefG ', ';<>@[', '\x00\x1d\x80\xff'];
    for (const _ of range(25)) {
      const text = range(5).map(() => rng.string(rng.pick(alphabets), rng.int(1, 15)));
      assertSurvives([...Buffer.from(text.join(''), 'latin1')]);
    }
  });

  test('ECI, also several in one symbol', () => {
    for (const barcode of ['PDF417', 'MICROPDF417']) {
      assert.equal(read(zint(barcode, 'Жук 12', '--eci=7')).text, 'Жук 12');
    }
    for (const encoder of ['pdf417', 'micropdf417']) {
      const data = '^ECI000007^182^227^218^ECI000009^225^226^ECI000020^147^095';
      assert.equal(
        read(bwipSymbol(encoder, data, { parse: true, parsefnc: true })).text,
        'Жукαβ点',
      );
    }
    assert.equal(read(ofCodewords([901, 927, 7, 0xb6, 927, 9, 0xe1])).text, 'Жα');
  });

  test('reader initialisation', () => {
    for (const barcode of ['PDF417', 'MICROPDF417']) {
      const { text, readerInit } = read(zint(barcode, 'SETUP', '--init'));
      assert.deepEqual([text, readerInit], ['SETUP', true]);
    }
  });

  test('Macro PDF417', () => {
    for (const barcode of ['PDF417', 'MICROPDF417']) {
      for (const index of [0, 2]) {
        const { text, sequence } = read(zint(barcode, 'Part', `--structapp=${index + 1},3,017053`));
        assert.deepEqual([text, sequence], ['Part', { id: '017053', index, count: 3 }]);
      }
    }
    // Segment 1 is 100001 in base 900. A file name follows the id, and no count.
    const middle = [1, 928, 111, 101, 42, 923, 0, 32, 94];
    assert.deepEqual(read(ofCodewords(middle)).sequence, { id: '042', index: 1, count: 0 });
    assert.deepEqual(read(ofCodewords([...middle, 922])).sequence, {
      id: '042',
      index: 1,
      count: 2,
    });
  });

  test('the 05 and 06 macros of MicroPDF417', () => {
    for (const text of [
      '[)>\x1e05\x1d01095011015300031714\x1e\x04',
      '[)>\x1e06\x1d1P4711\x1dQ25\x1e\x04',
    ]) {
      assertSays(bwipSymbol('micropdf417', text), 'micro_pdf417', text);
    }
  });

  test('a stream that is malformed, or in a mode that is not supported, gives nothing', () => {
    assert.equal(read(ofCodewords([901, 65])).text, 'A');
    const streams = [
      [901, 300],
      [902, 25],
      [1, 913],
      [1, 927],
      [1, 921],
      [1, 928],
      [919, 1],
      [920, 901, 65],
    ];
    for (const words of streams) {
      assert.deepEqual(decoder.decode(draw(ofCodewords(words)), options), [], `${words}`);
    }
  });
});
