// The encodings of QR Code, Micro QR and rMQR, on clean pictures.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { draw } from '../support/draw.js';
import { bwipSymbol, zintSymbol } from '../support/encoders.js';
import { randomFrom } from '../support/random.js';
import { assertCorners, decoder, readOne } from '../support/reading.js';

const FORMATS = ['qr_code', 'micro_qr_code', 'rm_qr_code'];
const LEVELS = ['L', 'M', 'Q', 'H'];
const rng = randomFrom('qr');

const read = (symbol, label) =>
  readOne(draw(symbol, { scale: 3, quiet: 4 }), { formats: FORMATS }, label);
const zintQr = (data, ...flags) => zintSymbol('QRCODE', data, flags);

/** Characters of each mode, and how many bits one takes. */
const MODES = [
  ['0123456789', 3.4],
  ['ABCXYZ $%*+-./:', 5.5],
  ['abcdefghijklmnopqrstuvwxyz', 8],
  ['点茗漢字熙龠', 13],
];

test('every version at every level, and every mask, from zint', () => {
  for (let version = 1; version <= 40; version++) {
    for (const [i, level] of LEVELS.entries()) {
      const [alphabet, bits] = MODES[(version + i) % 4];
      const text = rng.string(alphabet, Math.floor((4 * version ** 2 + 40 * version) / bits));
      const mask = `--mask=${(version + 3 * i) % 8}`;
      const symbol = zintQr(text, `--vers=${version}`, `--secure=${i + 1}`, mask);
      const barcode = read(symbol, `${version}-${level}`);
      assert.deepEqual(
        [barcode.format, barcode.text, barcode.symbologyIdentifier, barcode.errorCorrection],
        ['qr_code', text, ']Q1', { level, errors: 0, erasures: 0, unused: 1 }],
      );
    }
  }
});

test('mixed modes in versions of each count width, from bwip-js', () => {
  for (const version of [2, 6, 7, 9, 10, 26, 27, 32]) {
    const parts = MODES.slice(0, 3).map(([alphabet]) => rng.string(alphabet, 3 * version));
    const options = { version, eclevel: LEVELS[version % 3], mask: 1 + (version % 8) };
    assert.equal(read(bwipSymbol('qrcode', parts.join(''), options)).text, parts.join(''));
  }
});

test('the largest payload, and a symbol with no room for its terminator', () => {
  for (const length of [7089, 41]) {
    const text = rng.string('0123456789', length);
    assert.equal(read(zintQr(text, '--secure=1')).text, text);
  }
});

test('all 256 bytes survive', () => {
  const bytes = Uint8Array.from({ length: 256 }, (_, i) => i);
  const barcode = read(zintQr(bytes));
  assert.deepEqual(barcode.bytes, bytes);
  assert.equal(barcode.text, String.fromCharCode(...bytes));
});

test('Kanji mode gives Shift JIS, unless an ECI says that it only packs bytes', () => {
  assert.deepEqual([...read(zintQr('点茗')).bytes], [0x93, 0x5f, 0xe4, 0xaa]);
  const text = 'これは日本語の文章です';
  assert.equal(read(zintQr(text, '--eci=26', '--fullmultibyte')).text, text);
});

test('GS1 data, with separators and per cent signs in either mode', () => {
  for (const batch of ['AB%C12', 'ab%c12']) {
    const hri = `(01)09506000134352(10)${batch}(21)XYZ`;
    const symbols = [zintQr(hri, '--gs1', '--gs1parens')];
    // bwip-js doubles a per cent sign in byte mode too, where the standard does not.
    if (batch === batch.toUpperCase()) symbols.push(bwipSymbol('gs1qrcode', hri));
    for (const symbol of symbols) {
      const { text, gs1, symbologyIdentifier, gtin } = read(symbol);
      assert.deepEqual(
        [text, gs1, symbologyIdentifier, gtin],
        [`010950600013435210${batch}\x1d21XYZ`, true, ']Q3', '09506000134352'],
      );
    }
  }
});

test('structured append', () => {
  const { text, sequence } = read(zintQr('second', '--structapp=2,3,77'));
  assert.deepEqual([text, sequence], ['second', { id: '77', index: 1, count: 3 }]);
});

test('Micro QR in every version, level, mask and mode', () => {
  const ROOM = { M1: { L: 17 }, M2: { L: 34, M: 26 }, M3: { L: 74, M: 58 } };
  for (const [version, levels] of Object.entries({ ...ROOM, M4: { L: 118, M: 102, Q: 70 } })) {
    for (const [level, room] of Object.entries(levels)) {
      for (let mask = 0; mask < 4; mask++) {
        const [alphabet, bits] = MODES[mask % ({ M1: 1, M2: 2 }[version] ?? 4)];
        const text = rng.string(alphabet, Math.floor(room / bits));
        const flags = [`--vers=${version[1]}`, `--secure=${LEVELS.indexOf(level) + 1}`];
        const symbols = [zintSymbol('MICROQR', text, [...flags, `--mask=${mask}`])];
        if (bits < 13) symbols.push(bwipSymbol('microqrcode', text, { version, eclevel: level }));
        for (const symbol of symbols) {
          const barcode = read(symbol, `${version}-${level} ${text}`);
          assert.deepEqual(
            [barcode.format, barcode.text, barcode.errorCorrection.level],
            ['micro_qr_code', text, version === 'M1' ? undefined : level],
          );
        }
      }
    }
  }
});

test('rMQR in every version, level and mode', () => {
  const versions = [7, 9, 11, 13, 15, 17].flatMap((rows) =>
    [27, 43, 59, 77, 99, 139]
      .filter((columns) => columns > 27 || rows === 11 || rows === 13)
      .map((columns) => `R${rows}x${columns}`),
  );
  for (const [i, version] of versions.entries()) {
    for (const [mode, [alphabet, bits]] of MODES.entries()) {
      const level = mode % 2 ? 'H' : 'M';
      const text = rng.string(alphabet, Math.floor((mode % 2 ? 16 : 32) / bits));
      const symbol =
        mode === 2
          ? bwipSymbol('rectangularmicroqrcode', text, {
              version,
              eclevel: level,
              fixedeclevel: true,
            })
          : zintSymbol('RMQR', text, [`--vers=${i + 1}`, `--secure=${mode % 2 ? 4 : 2}`]);
      const barcode = read(symbol, `${version}-${level} ${text}`);
      assert.deepEqual(
        [barcode.format, barcode.text, barcode.errorCorrection.level],
        ['rm_qr_code', text, level],
      );
    }
  }
});

test('rMQR with an ECI, and with GS1 data', () => {
  assert.equal(read(zintSymbol('RMQR', 'Привет', ['--eci=7'])).text, 'Привет');
  const { text, gs1 } = read(zintSymbol('RMQR', '[10]AB[21]CD', ['--gs1']));
  assert.deepEqual([text, gs1], ['10AB\x1d21CD', true]);
});

const SAMPLES = {
  qr_code: bwipSymbol('qrcode', 'SAMPLE 12'),
  micro_qr_code: bwipSymbol('microqrcode', 'SAMPLE 12'),
  rm_qr_code: bwipSymbol('rectangularmicroqrcode', 'SAMPLE 12', { version: 'R11x43' }),
};

test('turned, mirrored and inverted symbols say so, and give their own corners', () => {
  for (const [format, symbol] of Object.entries(SAMPLES)) {
    for (let i = 0; i < 16; i++) {
      const [mirrored, inverted] = [i % 2 === 1, i % 4 >= 2];
      const picture = draw(symbol, { scale: 4, angle: 0.41 * i, quiet: 4, mirrored, inverted });
      const barcode = readOne(picture, {}, `${format} ${i}`);
      assert.deepEqual(
        [barcode.format, barcode.text, barcode.mirrored, barcode.inverted],
        [format, 'SAMPLE 12', mirrored, inverted],
      );
      const [a, b, c, d] = picture.corners;
      assertCorners(barcode, mirrored ? [a, d, c, b] : [a, b, c, d], 2);
    }
  }
});

test('one pixel a module, and no quiet zone', () => {
  for (const [format, symbol] of Object.entries(SAMPLES)) {
    for (const [scale, quiet] of [
      [1, 4],
      [1, 0],
      [2, 0],
      [7, 0],
    ]) {
      const label = `${format} at ${scale} with ${quiet}`;
      assert.equal(readOne(draw(symbol, { scale, quiet }), {}, label).text, 'SAMPLE 12');
    }
  }
});

test('each format is read only when it is asked for', () => {
  for (const [format, symbol] of Object.entries(SAMPLES)) {
    const others = FORMATS.filter((other) => other !== format);
    assert.equal(readOne(draw(symbol), { formats: [format] }).format, format);
    assert.deepEqual(decoder.decode(draw(symbol), { formats: others }), []);
  }
});
