/** @typedef {{ code: string, name: string, cents?: number, colour: string }} Product */

/**
 * The shop's goods. GS1 keeps the prefix 952 for examples, so these numbers belong to nobody.
 * @type {Product[]}
 */
export const PRODUCTS = [
  { code: '9520000000011', name: 'Oat milk', cents: 219, colour: '#2f6fb3' },
  { code: '9520000004729', name: 'Espresso beans', cents: 890, colour: '#7a4a2b' },
  { code: '9520000031862', name: 'Blood orange tea', cents: 345, colour: '#c8452d' },
];

/**
 * A symbol that the shop does not know still gets a line, with no price.
 * @param {import('quietzone').Barcode} barcode
 * @returns {Product}
 */
export function productOf({ gtin, format, text }) {
  const known = PRODUCTS.find(({ code }) => code.padStart(14, '0') === gtin);
  const name = gtin ? 'Unlisted item' : format.replaceAll('_', ' ').toUpperCase();
  return known ?? { code: gtin ?? text, name, colour: '#68736d' };
}
