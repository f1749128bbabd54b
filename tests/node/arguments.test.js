import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { Decoder, decode } from 'quietzone';
import { toRgba } from '../support/draw.js';
import { failure, sample } from '../support/files.js';
import { assertCorners, decoder, readOne } from '../support/reading.js';

const picture = sample();
const { data, width, height } = picture;

// Each with what its message must name.
const BAD_PIXELS = [
  [{ data: data.subarray(1) }, /data\.length/],
  [{ data: new Uint8Array(2 * data.length) }, /data\.length/],
  [{ data: [...data] }, /data must/],
  [{ data: new Uint16Array(data) }, /data must/],
  [{ width: 250.5 }, /width/],
  [{ width: '251' }, /width/],
  [{ width: -width, height: -height }, /width/],
  [{ height: 0 }, /height/],
  [{ height: Number.NaN }, /height/],
  [{ layout: 'yuv' }, /layout/],
  [{ layout: 'rgba' }, /data\.length/],
  [{ layout: 'gray', stride: width - 1 }, /stride/],
  [{ layout: 'gray', stride: width + 1 }, /data\.length/],
  [{ stride: width + 1 }, /layout/],
];

const BAD_OPTIONS = [
  [null, /options/],
  [['qr_code'], /options/],
  [{ formats: ['qr'] }, /formats.*qr_code.*"qr"/],
  [{ formats: 'qr_code' }, /formats/],
  [{ formats: [] }, /formats/],
  [{ effort: 'fast' }, /effort/],
  [{ region: { x: -1, y: 0, width: 10, height: 10 } }, /region\.x/],
  [{ region: { x: 0, y: 0, width: 10.5, height: 10 } }, /region\.width/],
  [{ region: { x: 0, y: 0, width: 10 } }, /region\.height/],
  [{ maxSymbols: 0 }, /maxSymbols/],
  [{ addOn: true }, /addOn/],
  [{ lengths: { itf14: [14] } }, /lengths/],
  [{ lengths: { itf: 14 } }, /lengths\.itf/],
  [{ lengths: { itf: [0] } }, /lengths\.itf/],
  [{ code39FullAscii: 1 }, /code39FullAscii/],
  [{ charset: 'klingon' }, /charset/],
  [{ grade: 'yes' }, /grade/],
];

const refusal = (message) => failure('invalid-argument', message);
const assertWorksOn = () => assert.equal(readOne(picture).text, picture.text);

test('refuses bad pixels, and works on', async () => {
  for (const [change, message] of BAD_PIXELS) {
    const pixels = { ...picture, ...change };
    assert.throws(() => decoder.decode(pixels), refusal(message));
    assert.throws(() => decoder.push(pixels, 0), refusal(message));
    await assert.rejects(decode(pixels), refusal(message));
    assertWorksOn();
  }
});

test('refuses bad options, and works on', async () => {
  for (const [options, message] of BAD_OPTIONS) {
    assert.throws(() => decoder.decode(picture, options), refusal(message));
    await assert.rejects(decode(picture, options), refusal(message));
    await assert.rejects(Decoder.create(options), refusal(message));
    assertWorksOn();
  }
});

test('refuses a source that is no picture', async () => {
  for (const source of [undefined, null, 7, {}, [], Promise.resolve(picture)]) {
    await assert.rejects(decode(source), refusal(/source/));
    assert.throws(() => decoder.decode(source), refusal(/pixels|data/));
  }
});

test('refuses a region outside the picture, and a frame without a time', () => {
  for (const region of [
    { x: 1, y: 0, width, height },
    { x: 0, y: height, width: 1, height: 1 },
  ]) {
    assert.throws(() => decoder.decode(picture, { region }), refusal(/inside the 251×190/));
  }
  assert.throws(() => decoder.push(picture), refusal(/timeMs/));
  assertWorksOn();
});

test('searches only the region, and gives corners in the whole picture', () => {
  const region = { x: 20, y: 10, width: 150, height: 150 };
  assertCorners(readOne(toRgba(picture), { region }), picture.corners, 2);
  assert.deepEqual(decoder.decode(picture, { region: { ...region, x: 150, width: 100 } }), []);
});

test('takes every layout, padded rows, and an array from another realm', () => {
  for (const [layout, size] of Object.entries({ gray: 1, rgb: 3, rgba: 4, bgra: 4 })) {
    const stride = size * width + 5;
    const padded = runInNewContext('new Uint8Array(length)', { length: stride * height }).fill(255);
    for (const [i, level] of data.entries()) {
      const at = Math.floor(i / width) * stride + (i % width) * size;
      padded.fill(level, at, at + Math.min(size, 3));
    }
    assertCorners(readOne({ data: padded, width, height, layout, stride }), picture.corners, 2);
  }
});

test('a closed decoder says so, and may be closed again', async () => {
  const closed = await Decoder.create();
  closed.close();
  closed.close();
  for (const call of [
    () => closed.decode(picture),
    () => closed.push(picture, 0),
    () => closed.reset(),
  ]) {
    assert.throws(call, failure('closed', /Decoder\.create/));
  }
});

test('a module that is missing, is a page, or is not ours gives load-failed', async () => {
  const EMPTY_MODULE = Buffer.from('\0asm\x01\0\0\0');
  for (const wasm of ['missing.wasm', Buffer.from('<!doctype html>'), EMPTY_MODULE]) {
    await assert.rejects(Decoder.create({ wasm }), failure('load-failed', /\.wasm file/));
  }
  await assert.rejects(Decoder.create({ wasm: 7 }), refusal(/wasm/));
});
