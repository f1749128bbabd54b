// What a symbol says, worded for the page and the report.
import { parseAamva, parseCarrierMessage, parseGs1 } from 'quietzone/label';

const CONTROL_NAMES = { '\x04': 'EOT', '\n': 'LF', '\r': 'CR', '\x1d': 'GS', '\x1e': 'RS' };

/** Shows control characters, so that they can neither hide nor reorder the text around them. */
export const visible = (text) =>
  text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (control) => {
    const code = control.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return `‹${CONTROL_NAMES[control] ?? `U+${code}`}›`;
  });

/** `symbolContrast` becomes `Symbol contrast`. */
export const inWords = (key) =>
  key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

const named = (fields) =>
  Object.entries(fields).map(([key, value]) => ({ name: inWords(key), value: String(value) }));

function carrierFields(barcode) {
  const { shipment, records, compressed } = parseCarrierMessage(barcode);
  const identified = records.filter(({ format }) => !['01', '05'].includes(format));
  return [
    ...named(shipment),
    ...identified.flatMap(({ fields }) => fields.map(({ id, value }) => ({ name: id, value }))),
    ...(compressed ? [{ name: 'Compressed part', value: 'Present, and not expanded' }] : []),
  ];
}

/** @returns {{ name: string, value: string, meaning?: string }[]} */
export function fieldsOf(barcode) {
  const { elements, problems, ...licence } = parseAamva(barcode);
  const gs1 = parseGs1(barcode).elements.map(({ ai, title, value, parsed }) => ({
    name: `(${ai}) ${title}`,
    value,
    ...(parsed !== undefined && { meaning: String(parsed) }),
  }));
  return [...gs1, ...carrierFields(barcode), ...named(licence)];
}
