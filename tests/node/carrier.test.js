import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseCarrierMessage } from 'quietzone/label';

const [EOT, GS, RS] = ['\x04', '\x1d', '\x1e'];
const envelope = (...records) => `[)>${RS}${records.join(RS)}${RS}${EOT}`;
const record = (...fields) => fields.join(GS);
const codesOf = (text) => parseCarrierMessage(text).problems.map(({ code }) => code);

const REQUIRED = ['96152382802', '840', '001', '1Z00004951', 'UPSN'];
const OPTIONAL = ['06X610', '159', '', '1/3', '10', 'Y', '1 MAIN ST', 'PITTSBURGH', 'PA'];

test('a structured carrier message gives its shipment', () => {
  const text = envelope(record('01', ...REQUIRED, ...OPTIONAL));
  const message = parseCarrierMessage({ format: 'maxi_code', text, gs1: false });
  assert.deepEqual(message.shipment, {
    postalCode: '152382802',
    countryCode: '840',
    serviceClass: '001',
    trackingNumber: '1Z00004951',
    carrier: 'UPSN',
    shipperId: '06X610',
    pickupDay: '159',
    packageCount: '1/3',
    weight: '10',
    addressValidated: 'Y',
    street: '1 MAIN ST',
    city: 'PITTSBURGH',
    state: 'PA',
  });
  assert.deepEqual([message.problems, message.compressed], [[], false]);
  assert.deepEqual(parseCarrierMessage(`${text}!!!`), message);
});

test('a primary message needs no envelope, and loses its padding', () => {
  const { shipment, problems } = parseCarrierMessage(record('B1050 ', '056', '999', 'free text'));
  assert.deepEqual(shipment, { postalCode: 'B1050', countryCode: '056', serviceClass: '999' });
  assert.deepEqual(problems, []);
});

test('a compressed part is reported, and not taken for fields', () => {
  const packed = `07W'4\r${GS}Q"8\x1c2`;
  const message = parseCarrierMessage(envelope(record('01', ...REQUIRED, '06X610'), packed));
  assert.deepEqual([message.compressed, message.problems], [true, []]);
  assert.deepEqual(message.records[1], {
    format: '07',
    text: packed.slice(2),
    fields: [],
    compressed: true,
  });
  assert.ok(parseCarrierMessage(record('12345', '840', '001', envelope(packed))).compressed);
  assert.ok(!parseCarrierMessage(envelope('07plain words')).compressed);
});

test('formats 05, 06 and 12 give their fields, and binary data may hold separators', () => {
  const { records, problems } = parseCarrierMessage(
    envelope(
      record('05', '010950600013435210A1', '21B'),
      record('06', '1PAB-12', 'Q5', '25SUN123'),
      record('09', 'TIFF', 'LZW', '3', `${RS}${EOT}${GS}`),
      record('12', 'MFR 81205', 'SER 9'),
    ),
  );
  assert.deepEqual(problems, []);
  assert.deepEqual(
    records.map(({ fields }) => fields.map(({ id, value }) => `${id}=${value}`).join()),
    ['01=09506000134352,10=A1,21=B', '1P=AB-12,Q=5,25S=UN123', '', 'MFR=81205,SER=9'],
  );
  assert.deepEqual(
    records.map(({ compressed }) => compressed),
    [false, false, true, false],
  );
  assert.deepEqual(codesOf(`[)>${RS}02ISA*00*${RS}IEA`), []);
});

test('each fault is named, beside what did parse', () => {
  const whole = envelope(record('01', ...REQUIRED));
  assert.deepEqual(codesOf('1Z06X6100100004951'), ['not-carrier-message']);
  assert.deepEqual(codesOf(whole.slice(0, -1)), ['truncated']);
  assert.deepEqual(codesOf(whole.slice(0, -2)), ['truncated']);
  assert.equal(parseCarrierMessage(whole.slice(0, -2)).shipment.carrier, 'UPSN');
  assert.deepEqual(codesOf(envelope(record('01', ...REQUIRED.slice(0, 4)))), ['missing-field']);
  assert.deepEqual(codesOf(envelope(record('01', '96'))), Array(4).fill('missing-field'));
  assert.deepEqual(codesOf(envelope(record('01', ...REQUIRED, '', '367'))), ['invalid-field']);
  assert.equal(codesOf(envelope(record('01', '5512345')))[0], 'invalid-envelope');
  assert.deepEqual(codesOf(envelope(record('06', '123'))), ['invalid-field']);
  assert.deepEqual(codesOf(envelope('x')), ['invalid-envelope']);
  assert.throws(() => parseCarrierMessage(7), { code: 'invalid-argument' });
});

test('no text makes it throw, and an envelope gives records or problems', () => {
  const pieces = fc.constantFrom('01', '05', '06', '07', '09', '96', '9', 'A', GS, RS, EOT);
  const property = fc.property(fc.array(pieces, { maxLength: 30 }), (rest) => {
    const { records, problems } = parseCarrierMessage(`[)>${RS}${rest.join('')}`);
    assert.ok(records.length + problems.length > 0);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
