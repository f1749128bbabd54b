// The report of one check, as JSON and as CSV.
import { html } from './dom.js';
import { fieldsOf, inWords, visible } from './fields.js';

const NOTE = 'Print grades are estimates: a camera is not a calibrated verifier.';

function symbolOf(barcode) {
  const { format, text, symbologyIdentifier, cornerPoints, ungraded } = barcode;
  const quality = barcode.quality && { ...barcode.quality, map: undefined };
  const fields = fieldsOf(barcode);
  return { format, text, symbologyIdentifier, cornerPoints, fields, quality, ungraded };
}

export function reportOf({ picture, spec, verdict }) {
  const { name, checkedAt, barcodes } = picture;
  return {
    picture: name,
    checkedAt,
    note: NOTE,
    ...verdict,
    symbols: barcodes.map(symbolOf),
    spec,
  };
}

/**
 * Text that a spreadsheet leaves alone. The apostrophe keeps it from being run as a formula, and
 * keeps a GTIN's zeros. Some locales split cells at a semicolon, quoted or not, so one follows that.
 */
const literal = (text) => `'${visible(text).replaceAll(';', ";'")}`;

function symbolRows({ format, text, fields, quality, ungraded }, i) {
  const parameters = Object.entries(quality?.parameters ?? {});
  return [
    [format, literal(text)],
    ...fields.map(({ name, value }) => [literal(name), literal(value)]),
    ['Estimated grade', ungraded?.message, quality?.grade],
    ...parameters.map(([key, { value, grade }]) => [inWords(key), value, grade]),
  ].map((cells) => [`Symbol ${i + 1}`, ...cells]);
}

export function toCsv({ picture, checkedAt, note, pass, checks, symbols, spec }) {
  const result = (passed) => (passed ? 'pass' : 'fail');
  const rows = [
    ['Section', 'Item', 'Value', 'Result'],
    ['Label', literal(spec.name ?? 'Verdict'), literal(picture), result(pass)],
    ['Label', 'Checked at', checkedAt],
    ['Label', 'Note', note],
    ...checks.map(({ name, detail, pass }) => [
      'Check',
      literal(name),
      literal(detail),
      result(pass),
    ]),
    ...symbols.flatMap(symbolRows),
  ];
  const quoted = (cell = '') => `"${String(cell).replaceAll('"', '""')}"`;
  const lines = rows.map(([section, item, value, end]) =>
    [section, item, value, end].map(quoted).join(),
  );
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  return `\ufeff${lines.join('\r\n')}\r\n`;
}

export function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
