import assert from 'node:assert/strict';
import { test } from 'node:test';
import { joinSequence } from 'quietzone/label';

function part(data, index, count, id = '7') {
  const bytes = Uint8Array.from(Buffer.from(data));
  const text = typeof data === 'string' ? data : Buffer.from(data).toString('latin1');
  return { format: 'qr_code', text, bytes, sequence: { id, index, count } };
}

const codeOf = (parts) => joinSequence(parts).problems[0]?.code;

test('parts join in any order, with repeats and other symbols among them', () => {
  const [a, b, c] = ['one ', 'two ', 'three'].map((text, index) => part(text, index, 3));
  const other = { format: 'ean_8', text: '96385074' };
  for (const parts of [
    [a, b, c],
    [c, a, b],
    [b, other, c, b, a],
  ]) {
    assert.deepEqual(joinSequence(parts), {
      complete: true,
      text: 'one two three',
      bytes: new TextEncoder().encode('one two three'),
      count: 3,
      missing: [],
      problems: [],
    });
  }
});

test('missing parts are named, and there is no text', () => {
  assert.deepEqual(joinSequence([part('c', 2, 4), part('a', 0, 4)]), {
    complete: false,
    count: 4,
    missing: [1, 3],
    problems: [{ code: 'missing-parts', message: 'Missing: part 2, 4 of 4.' }],
  });
});

test('a message is incomplete until some part gives the count', () => {
  const open = joinSequence([part('b', 1, 0)]);
  assert.deepEqual([open.complete, open.count, open.missing], [false, 0, [0]]);
  assert.equal(codeOf([part('a', 0, 0), part('b', 1, 0)]), 'missing-parts');
  assert.equal(joinSequence([part('a', 0, 0), part('b', 1, 2)]).text, 'ab');
});

test('a character that is cut in two is whole again', () => {
  const cut = (bytes, at) => [part(bytes.slice(0, at), 0, 2), part(bytes.slice(at), 1, 2)];
  assert.equal(joinSequence(cut([...Buffer.from('né€')], 4)).text, 'né€');
  assert.equal(joinSequence(cut([0x6e, 0xe9, 0xe8], 2)).text, 'néè');
  assert.equal(joinSequence(cut([0x93, 0xfa], 1), { charset: 'shift_jis' }).text, '日');
});

test('parts that do not belong together are never joined', () => {
  const first = part('a', 0, 2);
  assert.equal(codeOf([first, part('b', 1, 2, '8')]), 'mixed-sequences');
  assert.equal(codeOf([first, part('b', 1, 3)]), 'mixed-sequences');
  assert.equal(codeOf([first, { ...part('b', 1, 2), format: 'aztec' }]), 'mixed-sequences');
  assert.equal(codeOf([first, part('x', 0, 2), part('b', 1, 2)]), 'conflicting-parts');
  assert.equal(codeOf([first, part('b', 1, 2), part('c', 2, 0)]), 'conflicting-parts');
  assert.equal(codeOf([]), 'no-sequence');
});

test('a faulty argument is named', () => {
  assert.throws(() => joinSequence('a'), { code: 'invalid-argument', message: /^barcodes must/ });
  assert.throws(() => joinSequence([part('a', 0, 1e9)]), /barcodes\[0\]\.sequence\.count/);
  assert.throws(() => joinSequence([], { charset: 'none' }), /charset/);
});
