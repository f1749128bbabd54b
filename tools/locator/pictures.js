// Writes the locator's training pictures to standard output, in the form that samples.h describes.
//
//     node tools/locator/pictures.js scenes COUNT
//     node tools/locator/pictures.js photos FILE...
import { once } from 'node:events';
import sharp from 'sharp';
import { bwipStacked } from '../../tests/support/databar.js';
import { blank, print } from '../../tests/support/draw.js';
import { randomFrom } from '../../tests/support/random.js';
import { renderScene } from '../../tests/support/scenes.js';
import { SYMBOLS } from '../../tests/support/symbols.js';

const TEXTURES = { linear: 0, stacked: 1, matrix: 2, hexagonal: 2 };
const MATRICES = ['data_matrix', 'qr_code', 'aztec', 'maxi_code'];
// Every format, with the matrices and PDF417 weighed up to match the many linear ones.
const FORMATS = [
  ...Object.keys(SYMBOLS),
  ...MATRICES,
  ...MATRICES,
  'data_matrix',
  'pdf417',
  'pdf417',
];
const CONDITIONS =
  'plain plain tilt defocus defocus motion small light light curved ink flipped dots'.split(' ');
const STRIPS = 4; // A bent symbol's outline is given in this many pieces.
const UNKNOWN = -1;
const MAX_PHOTO_SIDE = 1280;

async function write({ data, width, height }, source, marks) {
  const head = Float32Array.of(
    width,
    height,
    source,
    marks ? marks.length : UNKNOWN,
    ...(marks ?? []).flat(),
  );
  if (!process.stdout.write(Buffer.concat([Buffer.from(head.buffer), Buffer.from(data)])))
    await once(process.stdout, 'drain');
}

async function grey(picture) {
  const { data, info } = await picture
    .toColourspace('b-w')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

const pictureOf = ({ data, width, height }) => sharp(data, { raw: { width, height, channels: 1 } });
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function marksOf({ symbol: { width, height, kind }, view }) {
  return Array.from({ length: STRIPS }, (_, strip) => {
    const [left, right] = [strip, strip + 1].map((i) => (i / STRIPS - 0.5) * width);
    const [top, bottom] = [-height / 2, height / 2];
    const corners = [
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
    ].map((at) => view.toPixel(...at));
    const across = distance(view.toPixel(left, 0), view.toPixel(right, 0)) / (right - left);
    const down = distance(corners[0], corners[3]) / height;
    const moduleSize = TEXTURES[kind] === TEXTURES.matrix ? Math.sqrt(across * down) : across;
    return [TEXTURES[kind], moduleSize, ...corners.flat()];
  });
}

/** Widens the camera's range: other distances, upright symbols, and pictures that no lens made. */
function vary(shot, rng) {
  const drawn = rng.unit() < 0.12;
  return {
    width: 512,
    height: 416,
    zoom: shot.zoom * (shot.pitch < 2.4 ? 1 : 2 ** rng.real(-0.7, 0.7)),
    upright: drawn || rng.unit() < 0.2,
    ...(drawn && { lens: 0.2, noise: 0, tilt: 0, sharpen: 0, quality: 100, gain: 1.2, gamma: 1 }),
  };
}

async function writeScenes(count) {
  const rng = randomFrom('locator');
  for (let i = 0; i < count; i++) {
    const format = rng.pick(FORMATS);
    const condition = rng.pick(
      CONDITIONS.filter((name) => name !== 'dots' || MATRICES.slice(0, 2).includes(format)),
    );
    const scene = renderScene(format, condition, `locator/${i}`, vary);
    const jpeg = await pictureOf({ ...scene, data: scene.pixels })
      .jpeg({ quality: scene.quality })
      .toBuffer();
    await write(await grey(sharp(jpeg)), i, marksOf(scene));
  }
}

/** Dotted symbols, from a fine needle's to ink drops that touch. */
async function writeDotted(count) {
  for (let i = 0; i < count; i++) {
    const scene = renderScene(
      i % 4 ? 'data_matrix' : 'qr_code',
      'dots',
      `locator/dots/${i}`,
      (shot, rng) => ({
        width: 384,
        height: 384,
        dot: rng.real(0.22, 0.48),
        zoom: shot.zoom * 2 ** rng.real(-0.5, 0.5),
      }),
    );
    await write({ ...scene, data: scene.pixels }, i, marksOf(scene));
  }
}

/** Symbols on whole pixels, as in an encoder's file, where the tiles' details can vanish. */
async function writeExact(count) {
  const rng = randomFrom('locator/exact');
  for (let i = 0; i < count; i++) {
    const symbol = SYMBOLS[rng.pick(FORMATS)](rng);
    const scale = symbol.kind === 'hexagonal' ? 8 : rng.pick([1, 2, 2, 3, 4, 4, 6, 8]);
    const margin = 2 * rng.int(2, 8);
    const picture = blank(
      ...[symbol.width, symbol.height].map((side) => Math.round(side + margin) * scale),
    );
    const corners = print(picture, symbol, { scale }).flatMap(({ x, y }) => [x, y]);
    await write(picture, i, [[TEXTURES[symbol.kind], scale, ...corners]]);
  }
}

/** Bars only a few modules high: truncated symbols, and the rows of DataBar Stacked. */
async function writeLow(count) {
  const rng = randomFrom('locator/low');
  for (let i = 0; i < count; i++) {
    const symbol =
      i % 2
        ? bwipStacked('databarstacked', SYMBOLS.databar(rng).text)
        : { ...SYMBOLS[rng.pick(['ean_13', 'code_128', 'upc_e'])](rng), height: rng.int(7, 14) };
    const scale = rng.real(1.6, i % 2 ? 6 : 3);
    const picture = blank(352, 352, rng.int(150, 250));
    const pose = { scale, angle: rng.real(0, Math.PI), ink: rng.int(0, 80) };
    const corners = print(picture, symbol, pose).flatMap(({ x, y }) => [x, y]);
    const blurred = await grey(pictureOf(picture).blur(rng.real(0.4, 0.5 * scale)));
    await write(blurred, i, [[TEXTURES.linear, scale, ...corners]]);
  }
}

/** Each photo as it is, and once more turned and smaller. The trainer labels them by decoding. */
async function writePhotos(files) {
  const rng = randomFrom('locator/photos');
  const fit = { fit: 'inside', withoutEnlargement: true };
  for (const [i, file] of files.entries()) {
    const opened = sharp(file).autoOrient().flatten({ background: 'white' });
    const photo = await grey(opened.resize(MAX_PHOTO_SIDE, MAX_PHOTO_SIDE, fit));
    await write(photo, i);
    const turned = await grey(pictureOf(photo).rotate(rng.real(0, 360), { background: 'silver' }));
    await write(
      await grey(pictureOf(turned).resize(Math.ceil(turned.width * rng.real(0.6, 0.85)))),
      i,
    );
  }
}

const [kind, ...rest] = process.argv.slice(2);
if (kind === 'scenes') {
  await writeScenes(Number(rest[0]));
  await writeDotted(rest[0] / 5);
  await writeExact(rest[0] / 5);
  await writeLow(rest[0] / 5);
} else if (kind === 'photos') await writePhotos(rest);
else throw new Error('Usage: pictures.js scenes COUNT | photos FILE...');
