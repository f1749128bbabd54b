import assert from 'node:assert/strict';
import { test } from 'node:test';
import { draw } from '../support/draw.js';
import { bwipSymbol, zintSymbol } from '../support/encoders.js';
import { randomFrom } from '../support/random.js';
import { decoder, readOne } from '../support/reading.js';

const only = { formats: ['aztec'] };
const picture = (symbol) => draw(symbol, { scale: 3, quiet: 2 });
const read = (symbol, label) => readOne(picture(symbol), only, label);
const zint = (data, flags) => zintSymbol('AZTEC', data, flags);
const bwip = (text, options) => bwipSymbol('azteccode', text, options);

test('every size reads, and every word size from both encoders', () => {
  const rng = randomFrom('aztec sizes');
  for (let version = 1; version <= 36; version++) {
    const [format, layers] = version <= 4 ? ['compact', version] : ['full', version - 4];
    const text = rng.string('ABCDEFGHIJKLMNOPQRSTUVWXYZ ', layers * (8 + layers));
    const symbols = [zint(text, [`--vers=${version}`])];
    if (layers <= 5 || layers === 9 || layers === 23) symbols.push(bwip(text, { format, layers }));
    for (const symbol of symbols) {
      const barcode = read(symbol, `${format} ${layers}`);
      assert.equal(barcode.text, text);
      assert.equal(barcode.symbologyIdentifier, ']z0');
      assert.equal(barcode.errorCorrection.unused, 1);
    }
  }
});

test('every character mode, with its shifts and latches', () => {
  const rng = randomFrom('aztec modes');
  const kinds = [
    'ABZ ',
    'abz ',
    '0189,.',
    '\x01\r\x1b\x1f@\\^_`|~\x7f',
    '!"#$%&\'()*+-/:;<=>?[]{}',
  ];
  const piece = () =>
    rng.pick([...kinds.map((kind) => rng.string(kind, rng.int(1, 7))), '\r\n', '. ', ', ', ': ']);
  const ascii = String.fromCharCode(...Array.from({ length: 127 }, (_, i) => i + 1));
  for (const text of [
    ascii,
    ...Array.from({ length: 25 }, () => Array.from({ length: 12 }, piece).join('')),
  ]) {
    assert.equal(read(zint(text)).text, text);
    assert.equal(read(bwip(text)).text, text);
  }
});

test('bytes survive short and long shifts, and bit stuffing', () => {
  const rng = randomFrom('aztec bytes');
  const payloads = [1, 31, 32, 62, 63, 300].map((length) =>
    Array.from({ length }, () => rng.int(128, 255)),
  );
  payloads.push(Array(40).fill(0), Array(41).fill(255), [...Array(256).keys()]);
  for (const bytes of payloads.map((payload) => Buffer.from(payload))) {
    const escaped = [...bytes].map((byte) => `^${String(byte).padStart(3, '0')}`).join('');
    for (const symbol of [zint(bytes), bwip(escaped, { parse: true })]) {
      assert.deepEqual(Buffer.from(read(symbol).bytes), bytes);
    }
  }
});

test('ECIs are honoured, also several in one symbol', () => {
  assert.equal(read(zint('Ωμέγα', ['--eci=9'])).text, 'Ωμέγα');
  assert.equal(
    read(bwip('^ECI000007^182^ECI000009^217', { parse: true, parsefnc: true })).text,
    'ЖΩ',
  );
});

test('a leading FNC1 marks GS1 data, and later ones separate', () => {
  const symbols = [
    zint('[10]AB12[21]XYZ', ['--gs1']),
    bwip('^FNC110AB12^FNC121XYZ', { parsefnc: true }),
  ];
  for (const { text, gs1, symbologyIdentifier } of symbols.map((symbol) => read(symbol))) {
    assert.deepEqual([text, gs1, symbologyIdentifier], ['10AB12\x1d21XYZ', true, ']z1']);
  }
});

test('an FNC1 after an application indicator changes only the identifier', () => {
  for (const indicator of ['A', '37']) {
    const { text, gs1, symbologyIdentifier } = read(
      bwip(`${indicator}^FNC1DATA`, { parsefnc: true }),
    );
    assert.deepEqual([text, gs1, symbologyIdentifier], [`${indicator}DATA`, false, ']z2']);
  }
});

test('structured append gives the id, the place and the count', () => {
  for (const id of ['', 'Lot7']) {
    const barcode = read(zint('PART', [`--structapp=4,26${id && `,${id}`}`]));
    assert.deepEqual(barcode.sequence, { id, index: 3, count: 26 });
    assert.deepEqual([barcode.text, barcode.symbologyIdentifier], ['PART', ']z6']);
  }
  // M/L U/L, "A" of "B", P/S FLG(0), then D/L and "10".
  const bits = '11101 11101 00010 00011 00000 00000 000 11110 0011 0010'.replaceAll(' ', '');
  const barcode = read(bwip(bits, { raw: true }));
  assert.deepEqual([barcode.text, barcode.gs1, barcode.symbologyIdentifier], ['10', true, ']z7']);
});

test('reader initialisation symbols read', () => {
  assert.equal(read(zint('INIT', ['--init'])).text, 'INIT');
  assert.equal(
    read(bwip('INIT'.repeat(30), { readerinit: true, layers: 7 })).text,
    'INIT'.repeat(30),
  );
});

test('runes read as three digits', () => {
  for (const value of [0, 25, 128, 255]) {
    for (const symbol of [zintSymbol('AZRUNE', `${value}`), bwipSymbol('aztecrune', `${value}`)]) {
      const { text, symbologyIdentifier } = read(symbol);
      assert.deepEqual([text, symbologyIdentifier], [`${value}`.padStart(3, '0'), ']zC']);
    }
  }
});

/** The symbol with the modules at these offsets from its centre inverted. */
function flipped(symbol, offsets) {
  const half = (symbol.width - 1) / 2;
  const isFlipped = (u, v) =>
    offsets.some(([x, y]) => Math.floor(u) === half + x && Math.floor(v) === half + y);
  return { ...symbol, dark: (u, v) => symbol.dark(u, v) !== isFlipped(u, v) };
}

test('a rune with one wrong module, or the bare core of a symbol, gives nothing', () => {
  assert.deepEqual(
    decoder.decode(picture(flipped(zintSymbol('AZRUNE', '77'), [[1, 5]])), only),
    [],
  );
  const symbol = bwip('CORE', { format: 'compact', layers: 1 });
  const core = { width: 11, height: 11, dark: (u, v) => symbol.dark(u + 2, v + 2) };
  assert.deepEqual(decoder.decode(picture(core), only), []);
});

test('a mode message with more wrong words than Reed–Solomon corrects still reads', () => {
  const offsets = [
    [-3, -5],
    [5, -1],
    [2, 5],
  ];
  assert.equal(
    read(flipped(bwip('MODE MESSAGE', { format: 'compact', layers: 2 }), offsets)).text,
    'MODE MESSAGE',
  );
});

test('a symbol with few check codewords reads, but not on a doubtful mode message', () => {
  const symbol = zint('ABCDEFGHIJKLMNOP', ['--vers=1']);
  assert.equal(read(symbol).text, 'ABCDEFGHIJKLMNOP');
  assert.deepEqual(
    decoder.decode(
      picture(
        flipped(symbol, [
          [-3, -5],
          [5, -1],
        ]),
      ),
      only,
    ),
    [],
  );
});

test('a damaged mode message that overstates the data adds nothing to the text', () => {
  const [short, long] = ['SHORT', 'A LONGER TEXT'].map((text) =>
    bwip(text, { format: 'compact', layers: 2 }),
  );
  const inCore = (u, v) => Math.max(Math.abs(u - 9.5), Math.abs(v - 9.5)) < 5.5;
  const graft = { ...short, dark: (u, v) => (inCore(u, v) ? long : short).dark(u, v) };
  assert.deepEqual(
    decoder.decode(
      picture(
        flipped(graft, [
          [-3, -5],
          [5, -1],
        ]),
      ),
      only,
    ),
    [],
  );
});
