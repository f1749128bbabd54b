// Time for a picture: on 720p frames, without SIMD, and as pictures grow.
import { isDeepStrictEqual } from 'node:util';
import { blank, print } from '../support/draw.js';
import { bwipSymbol } from '../support/encoders.js';
import { score } from './match.js';
import { chosen, rgbaOf, rowsOf, scenesOf } from './pictures.js';
import { openReaders } from './readers.js';
import {
  grouped,
  mean,
  ms,
  printCheck,
  printHeading,
  printTable,
  sum,
  timed,
  times,
} from './report.js';

const ROUNDS = 5;
const EMPTY = { format: 'none', condition: 'hd_empty' };
const ROWS = [
  ...rowsOf(['ean_13', 'code_128', 'qr_code', 'data_matrix', 'pdf417', 'maxi_code'], ['hd']),
  EMPTY,
];

/** Rows of a name and its frames, each frame with an outcome for each reader; the last has all. */
async function timeFrames(names, options) {
  const readers = await openReaders(names);
  const scenes = await scenesOf(chosen(ROWS, options.only), options);
  const frames = await Promise.all(scenes.map(({ file }) => rgbaOf(file)));
  // The engine optimises a function only after it has run, so each reader first sees every frame.
  for (const { read } of readers) for (const pixels of frames) await read(pixels);
  const trials = [];
  for (const [i, scene] of scenes.entries()) {
    const pixels = frames[i];
    const outcomes = [];
    for (const { read } of readers) {
      const outcome = await timed(() => read(pixels), ROUNDS);
      outcomes.push({ ...outcome, ...score(outcome.value, scene) });
    }
    trials.push({ ...scene, outcomes });
  }
  return [...grouped(trials, ({ format }) => format), ['**All**', trials]];
}

const timesOf = (trials, reader) => trials.map(({ outcomes }) => outcomes[reader].time);

export async function speed(options) {
  const names = ['Quietzone live', 'zxing-wasm', 'zxing-wasm fast', 'zbar-wasm'];
  const groups = await timeFrames(names, options);
  const [, all] = groups.at(-1);
  const rowOf = (title, cellOf) => [title, ...names.map((_, reader) => cellOf(reader))];
  const readBy = (reader) => sum(all.map(({ outcomes }) => outcomes[reader].read));
  const symbols = sum(all.map((trial) => trial.symbols.length));

  printHeading(
    'Speed',
    `Mean time for a 1280×720 RGBA frame with one upright symbol or none, every format on, best of ${ROUNDS}. "fast" has every \`try\` option off.`,
  );
  const rows = groups.map(([title, trials]) =>
    rowOf(title, (reader) => {
      const [time, ours] = [mean(timesOf(trials, reader)), mean(timesOf(trials, 0))];
      return reader ? `${ms(time)}, ${times(time / ours)}` : ms(time);
    }),
  );
  rows.push(rowOf('Worst frame', (reader) => ms(Math.max(...timesOf(all, reader)))));
  rows.push(rowOf('Symbols read', (reader) => `${readBy(reader)} of ${symbols}`));
  printTable(['Frame', ...names], rows);
}

export async function simd(options) {
  const groups = await timeFrames(['Quietzone live', 'Quietzone live, plain'], options);
  printHeading('SIMD against plain', 'The same 720p frames, at `live` effort.');
  const rows = groups.map(([title, trials]) => {
    const [vector, plain] = [0, 1].map((reader) => mean(timesOf(trials, reader)));
    return [title, ms(vector), ms(plain), times(plain / vector)];
  });
  printTable(['Frame', 'SIMD', 'Plain', 'Gain'], rows);
  const agree = ({ outcomes: [vector, plain] }) => isDeepStrictEqual(vector.value, plain.value);
  printCheck('both modules give the same results', groups.at(-1)[1].every(agree));
}

const GROWTH_TEXT = 'https://example.com/growth';

/** A 4:3 picture tiled with clutter, with one QR Code in the middle. */
function pictureOf(megapixels, clutter) {
  const height = Math.round(Math.sqrt(0.75e6 * megapixels));
  const picture = blank(Math.round((height * 4) / 3), height);
  for (let y = 0, i = 0; y < height; y++) {
    const row = (y % clutter.height) * clutter.width;
    for (let x = 0; x < picture.width; x++)
      picture.data[i++] = clutter.data[4 * (row + (x % clutter.width))];
  }
  print(picture, { width: 40, height: 40, dark: () => true }, { scale: 4, ink: 220 });
  print(picture, bwipSymbol('qrcode', GROWTH_TEXT), { scale: 4, angle: 0.1, ink: 30 });
  return rgbaOf(picture);
}

export async function growth({ seed, megapixels }) {
  const names = ['Quietzone', 'Quietzone live', 'zxing-wasm'];
  const readers = await openReaders(names);
  const [{ file }] = await scenesOf([EMPTY], { seed, count: 1 });
  const clutter = await rgbaOf(file);
  const rows = [];
  for (const size of [0.3, 1, 3, 10, 30].filter((size) => size <= megapixels)) {
    const pixels = await pictureOf(size, clutter);
    const row = [size];
    for (const { read } of readers) {
      const { value, time } = await timed(() => read(pixels), size < 10 ? ROUNDS : 2);
      const missed = value.some(({ text }) => text === GROWTH_TEXT) ? '' : ', **missed**';
      row.push(`${ms(time)} (${ms(time / size)})${missed}`);
    }
    rows.push(row);
  }
  printHeading(
    'Growth',
    'Time for a picture of clutter with one small QR Code, and in brackets for each megapixel.',
  );
  printTable(['Megapixels', ...names], rows);
}
