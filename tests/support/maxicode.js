// MaxiCode symbols from both encoders, drawn as hexagons around a bullseye.
import bwip from 'bwip-js';
import { zintRows } from './encoders.js';

const ROW_PITCH = Math.sqrt(3) / 2;
const TIP = 1 / Math.sqrt(3);

/** `spot` and `ring` are the radius of the light middle and the width of each ring, in modules. */
function hexagons(isDark, { spot = TIP, ring = 0.785 } = {}) {
  const inHexagon = (u, v, row) => {
    const shifted = u - (row & 1) / 2;
    const column = Math.floor(shifted);
    const [dx, dy] = [Math.abs(shifted - column - 0.5), Math.abs(v - TIP - row * ROW_PITCH)];
    return column >= 0 && isDark(column, row) && Math.max(dx, dx / 2 + dy * ROW_PITCH) < 0.45;
  };
  const dark = (u, v) => {
    const rings = (Math.hypot(u - 14.5, v - TIP - 16 * ROW_PITCH) - spot) / ring;
    if (rings < 5) return rings > 0 && Math.floor(rings) % 2 === 0;
    const row = Math.floor((v - TIP) / ROW_PITCH);
    return inHexagon(u, v, row) || inHexagon(u, v, row + 1);
  };
  return { width: 30, height: 32 * ROW_PITCH + 2 * TIP, dark };
}

export function bwipMaxicode(text, options = {}, bullseye = undefined) {
  const places = new Set(bwip.raw('maxicode', text, options)[0].pixs);
  return hexagons((column, row) => places.has(30 * row + column), bullseye);
}

export function zintMaxicode(data, flags = []) {
  const rows = zintRows('MAXICODE', data, flags);
  return hexagons((column, row) => Boolean(rows[row]?.[column]));
}
