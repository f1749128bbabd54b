// When a symbol counts as new. This is pure logic, so it needs no browser.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Appearances } from '../../dist/web/camera/appearances.js';

const outlineAt = (x) => ({
  cornerPoints: [
    { x, y: 0 },
    { x: x + 100, y: 0 },
    { x: x + 100, y: 50 },
    { x, y: 50 },
  ],
});
const item = (text, x = 0, more = {}) => ({ format: 'ean_13', text, ...outlineAt(x), ...more });
const frames = (count, barcodes = [], more = {}) => Array(count).fill({ barcodes, ...more });
const [A, B] = [item('a'), item('b', 300)];

/** The texts that are scanned, with frames 40 ms apart unless they say otherwise. */
function scansOf(...video) {
  const appearances = new Appearances(800);
  let now = 0;
  return video.flat().flatMap(({ barcodes, candidates = [], afterMs = 40 }) => {
    now += afterMs;
    return [...appearances.update({ barcodes, candidates }, now)].map(({ text }) => text);
  });
}

test('an item held in view counts once, even as it moves or loses its add-on', () => {
  const moved = item('a', 500, { addOn: '12' });
  assert.deepEqual(scansOf(frames(100, [A]), frames(100, [moved, B])), ['a', 'b']);
});

test('missed frames are no new appearance, but an absence is', () => {
  assert.deepEqual(scansOf(frames(1, [A]), frames(20), frames(1, [A])), ['a']);
  assert.deepEqual(scansOf(frames(1, [A]), frames(21), frames(1, [A])), ['a', 'a']);
});

test('a long gap between frames is no absence', () => {
  assert.deepEqual(scansOf(frames(1, [A]), frames(2, [], { afterMs: 9e4 }), frames(1, [A])), ['a']);
});

test('an item that is in place but unreadable is given longer, though not for ever', () => {
  const blurred = (count, x) => frames(count, [], { candidates: [outlineAt(x)] });
  assert.deepEqual(scansOf(frames(1, [A]), blurred(60, 10), frames(1, [A])), ['a']);
  assert.deepEqual(scansOf(frames(1, [A]), blurred(60, 300), frames(1, [A])), ['a', 'a']);
  assert.deepEqual(scansOf(frames(1, [A]), blurred(90, 10), frames(1, [A])), ['a', 'a']);
});

test('two copies count twice, but a symbol that is doubled for a moment does not', () => {
  const both = [A, item('a', 300)];
  assert.deepEqual(scansOf(frames(9, both), frames(9, [A]), frames(9, both)), ['a', 'a']);
  assert.deepEqual(scansOf(frames(9, [A]), frames(2, both), frames(90, both.slice(1))), ['a']);
});

test('a symbol that a pause kept from being announced is announced later', () => {
  const appearances = new Appearances(800);
  const report = { barcodes: [A, B], candidates: [] };
  const [first] = appearances.update(report, 40);
  assert.deepEqual([first, ...appearances.update(report, 80)], [A, B]);
});
