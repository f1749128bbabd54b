import assert from 'node:assert/strict';
import { test } from 'node:test';
import { draw } from '../support/draw.js';
import { bwipSymbol, zintSymbol } from '../support/encoders.js';
import { readOne } from '../support/reading.js';

const textOf = (symbol, options) =>
  readOne(draw(symbol, { quiet: 4 }), { formats: ['qr_code'], ...options }).text;
const zintQr = (data, ...flags) => zintSymbol('QRCODE', data, flags);
const fromHex = (hex, ...flags) => zintQr(Buffer.from(hex, 'hex'), ...flags);

test('each ECI names its character set', () => {
  const SAMPLES = {
    3: 'Größe ÿ',
    4: 'Łódź',
    5: 'Ħĝ',
    6: 'Ŗĸ',
    7: 'Жук',
    8: 'سلام',
    9: 'Ωμέγα',
    10: 'שלום',
    11: 'Ğİş',
    12: 'Ŋŧ',
    13: 'ไทย',
    15: 'Ųž',
    16: 'Ŵḃ',
    17: '€œ',
    20: 'ｶﾅと漢字',
    21: 'Śť',
    22: 'Ђж',
    23: 'déjà',
    24: 'پک',
    25: 'A😀',
    26: 'A😀',
    27: 'plain',
    28: '臺灣',
    29: '汉字',
    30: '한글',
    31: '丂汉',
    32: '汉😀',
    33: 'A😀',
    34: 'A😀',
    35: 'A😀',
    170: 'plain',
  };
  for (const [eci, text] of Object.entries(SAMPLES)) {
    assert.equal(textOf(zintQr(text, `--eci=${eci}`)), text, `ECI ${eci}`);
  }
});

test('ECIs 0 and 2 are code page 437', () => {
  for (const eci of ['000000', '000002']) {
    const symbol = bwipSymbol('qrcode', `^ECI${eci}A^128^176^225^254^255`, {
      parse: true,
      parsefnc: true,
    });
    assert.equal(textOf(symbol), 'AÇ░ß■\xa0');
  }
});

test('ISO 8859-1 is not Windows-1252, and binary data keeps one character a byte', () => {
  for (const eci of [3, 899, 811799]) {
    assert.equal(textOf(fromHex('80c3a99f', `--eci=${eci}`)), '\x80Ã©\x9f');
  }
});

test('several ECIs in one symbol', () => {
  const data = '^233^ECI000007^182^ECI000026^240^159^152^128^ECI000009^217';
  assert.equal(textOf(bwipSymbol('qrcode', data, { parse: true, parsefnc: true })), 'éЖ😀Ω');
});

test('bytes that break their ECI are replaced', () => {
  assert.equal(textOf(fromHex('41ff42', '--eci=26')), 'A\ufffdB');
  assert.equal(textOf(fromHex('00000041ffffffff00', '--eci=34')), 'A\ufffd\ufffd');
});

test('without an ECI: UTF-8, Latin-1 and Shift JIS', () => {
  for (const text of ['Grüße, 世界 😀', '\ufeffmarked'])
    assert.equal(textOf(zintQr(Buffer.from(text))), text);
  // Each of these is valid Shift JIS too.
  for (const text of ['Montréal', 'ÄÖÜ', '25°C ±1', 'Straße']) {
    assert.equal(textOf(zintQr(Buffer.from(text, 'latin1'))), text);
  }
  assert.equal(textOf(fromHex('82b182f182c982bf82cd')), 'こんにちは');
  assert.equal(textOf(fromHex('313030897e')), '100円');
  assert.equal(textOf(fromHex('c3debbdeb2dd')), 'ﾃﾞｻﾞｲﾝ');
});

test('bytes beside a Kanji segment are Shift JIS', () => {
  assert.equal(textOf(zintQr('漢字漢字漢字ﾀ')), '漢字漢字漢字ﾀ');
});

test('the charset option is for bytes that no ECI covers', () => {
  assert.equal(textOf(fromHex('c6f3ea'), { charset: 'windows-1251' }), 'Жук');
  assert.equal(textOf(fromHex('c3a980'), { charset: 'iso-8859-1' }), 'Ã©\x80');
  assert.equal(textOf(zintQr('Ω', '--eci=9'), { charset: 'windows-1251' }), 'Ω');
});
