// Whole labels, from picture to verdict.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { joinSequence, verifyLabel } from 'quietzone/label';
import { draw } from '../support/draw.js';
import { zintSymbol } from '../support/encoders.js';
import { LABELS, specText } from '../support/labels.js';
import { decoder, readOne } from '../support/reading.js';

for (const [spec, labels] of Object.entries(LABELS)) {
  for (const [name, picture, failures] of labels) {
    test(`${spec} label: ${name}`, () => {
      const barcodes = decoder.decode(picture(), { grade: true });
      const { pass, checks } = verifyLabel(barcodes, specText(spec));
      const failed = checks.filter((check) => !check.pass);
      assert.deepEqual(
        failed.map(({ name }) => name),
        failures,
        JSON.stringify(failed),
      );
      assert.equal(pass, failures.length === 0);
    });
  }
}

test('printed parts of a sequence join', () => {
  for (const barcode of ['58', '71', '92']) {
    const read = (text, part) =>
      readOne(draw(zintSymbol(barcode, text, [`--structapp=${part},3`]), { scale: 4 }));
    const parts = [read('three', 3), read('one ', 1), read('two ', 2)];
    assert.equal(joinSequence(parts).text, 'one two three', parts[0].format);
    assert.deepEqual(joinSequence(parts.slice(0, 2)).missing, [1]);
  }
});

test('a symbol has its GTIN in an envelope of format 05 too', () => {
  const symbol = zintSymbol('71', '[)>\x1e05\x1d10A1\x1d0109506000134352\x1e\x04');
  assert.equal(readOne(draw(symbol, { scale: 4 })).gtin, '09506000134352');
});
