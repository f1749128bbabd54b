// What the browser tests show to the camera. Each picture is also served, as /NAME.png.
import assert from 'node:assert/strict';
import { blank, print } from '../../support/draw.js';
import { bwipSymbol, zintSymbol } from '../../support/encoders.js';
import { pngRoute } from './site.js';

function showing(symbol, text, placing) {
  const picture = blank(480, 360, 230);
  return { ...picture, text, corners: print(picture, symbol, { ink: 25, ...placing }) };
}

const MILK = '9520000000011';
const MARKUP = '<img src=x onerror=alert(1)>';

export const pictures = {
  nothing: blank(480, 360, 230),
  // Off the centre, so that any flip or turn moves its corners.
  qr: showing(bwipSymbol('qrcode', 'hello'), 'hello', { x: 170, y: 130, scale: 6 }),
  milk: showing(zintSymbol('EANX', MILK.slice(0, 12)), MILK, { angle: 0.1 }),
  markup: showing(bwipSymbol('qrcode', MARKUP), MARKUP, { scale: 6 }),
};

export const pictureRoutes = Object.fromEntries(
  await Promise.all(
    Object.entries(pictures).map(async ([name, grey]) => [`/${name}.png`, await pngRoute(grey)]),
  ),
);

export function assertNear(points, expected, tolerance = 2) {
  const distances = expected.map(({ x, y }, i) => Math.hypot(points[i].x - x, points[i].y - y));
  assert.ok(Math.max(...distances) <= tolerance, `the points are off by ${distances} pixels`);
}

/** Asserts that these are the barcodes of `pictures.qr`, with its corners where they belong. */
export function assertIsQr(barcodes, corners = pictures.qr.corners) {
  assert.deepEqual(
    barcodes.map(({ text }) => text),
    ['hello'],
  );
  assertNear(barcodes[0].cornerPoints, corners);
}
