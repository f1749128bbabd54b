// What the DataBar tests share.
import bwip from 'bwip-js';
import { zintRows } from './encoders.js';

export function randomGtin(rng, prefix) {
  const digits = prefix + rng.string('0123456789', 13 - prefix.length);
  const sum = [...digits].reduce((total, digit, i) => total + digit * (i % 2 ? 9 : 7), 0);
  return digits + (sum % 10);
}

/** Neither encoder gives the heights: Stacked has three rows, the others a separator of three. */
function stack(rows) {
  const heightOf = (i) => (rows.length === 3 ? [5, 1, 7][i] : i % 4 ? 1 : 34);
  const lines = rows.flatMap((row, i) => Array(heightOf(i)).fill(row));
  return {
    width: rows[0].length,
    height: lines.length,
    dark: (u, v) => Boolean(lines[Math.floor(v)][Math.floor(u)]),
  };
}

export const zintStacked = (barcode, data, flags) => stack(zintRows(barcode, data, flags));

export function bwipStacked(encoder, text, options = {}) {
  const [{ pixs, pixx }] = bwip.raw(encoder, text, options);
  return stack(
    Array.from({ length: pixs.length / pixx }, (_, y) => pixs.slice(y * pixx, (y + 1) * pixx)),
  );
}
