// A video of goods passing a checkout, drawn on a canvas. The scanner sees only its pixels.
import { PRODUCTS } from './catalogue.js';

const [WIDTH, HEIGHT, FPS] = [960, 720, 30];
const SECONDS_AN_ITEM = 2.6;
const MODULE_PIXELS = 3.4;
/** The first product comes round twice, to show that an item shown again counts again. */
const QUEUE = [...PRODUCTS, ...PRODUCTS.slice(0, 1)];

/** EAN-13: the widths of each digit's spaces and bars, and the parities that imply the first. */
const WIDTHS = '3211 2221 2122 1411 1132 1231 1114 1312 1213 3112'.split(' ');
const PARITIES = [0, 11, 13, 14, 19, 25, 28, 21, 22, 26];

/**
 * The widths of the bars and spaces in modules, from the first bar.
 * @param {string} code
 */
function ean13Runs(code) {
  const [first = 0, ...digits] = [...code].map(Number);
  const characters = digits.map((digit, i) => {
    const widths = [...(WIDTHS[digit] ?? '')].map(Number);
    return i < 6 && (PARITIES[first] ?? 0) & (32 >> i) ? widths.reverse() : widths;
  });
  const guard = [1, 1, 1];
  return [guard, ...characters.slice(0, 6), [1, 1, 1, 1, 1], ...characters.slice(6), guard].flat();
}

/**
 * @param {number} width
 * @param {number} height
 */
function createCanvas(width, height) {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  // Frames then stay in main memory, as a camera's do.
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('This browser has no canvas.');
  return context;
}

/** @param {import('./catalogue.js').Product} product */
function drawCarton({ code, name, colour }) {
  const pen = createCanvas(520, 400);
  pen.fillStyle = colour;
  pen.roundRect(2, 2, 516, 396, 22);
  pen.fill();
  pen.fillStyle = '#fbf9f2';
  pen.beginPath();
  pen.roundRect(50, 125, 420, 235, 12);
  pen.fill();
  pen.textAlign = 'center';
  pen.font = 'bold 46px Georgia, serif';
  pen.fillText(name, 260, 82, 440);

  pen.fillStyle = '#1b1b1b';
  pen.font = '28px ui-monospace, monospace';
  pen.fillText(code.replace(/(.)(.{6})/, '$1 $2 '), 260, 340);
  let x = 260 - (95 * MODULE_PIXELS) / 2;
  for (const [i, run] of ean13Runs(code).entries()) {
    if (i % 2 === 0) pen.fillRect(x, 152, run * MODULE_PIXELS, 152);
    x += run * MODULE_PIXELS;
  }
  return pen.canvas;
}

/**
 * Slides a carton in from the right, lingers with it, and slides it out to the left.
 * @param {CanvasRenderingContext2D} pen
 * @param {HTMLCanvasElement} carton
 * @param {number} turn Items shown so far, with the fraction of this one.
 */
function drawPassing(pen, carton, turn) {
  const phase = 1 - 2 * (turn % 1);
  pen.translate(WIDTH / 2 + 40 * phase + 800 * phase ** 5, HEIGHT / 2 + 10 * Math.sin(5 * turn));
  pen.rotate(0.16 * Math.sin(2.4 * Math.floor(turn) - 0.9) + 0.05 * phase);
  pen.fillStyle = '#0005';
  pen.beginPath();
  pen.roundRect(10 - carton.width / 2, 14 - carton.height / 2, carton.width, carton.height, 26);
  pen.fill();
  pen.drawImage(carton, -carton.width / 2, -carton.height / 2);
  pen.resetTransform();
}

/** Plays until its track is stopped. */
export function sampleVideo() {
  const pen = createCanvas(WIDTH, HEIGHT);
  const cartons = QUEUE.map(drawCarton);
  const stream = pen.canvas.captureStream();
  let frames = 0;
  const timer = setInterval(() => {
    if (!stream.active) clearInterval(timer);
    const turn = frames++ / FPS / SECONDS_AN_ITEM;
    const carton = cartons[Math.floor(turn) % cartons.length];
    pen.fillStyle = '#343c39';
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    pen.fillStyle = '#2b3230';
    for (let x = -((turn * 480) % 160); x < WIDTH; x += 160) pen.fillRect(x, 0, 6, HEIGHT);
    if (carton) drawPassing(pen, carton, turn);
  }, 1000 / FPS);
  return stream;
}
