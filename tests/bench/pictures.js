// The pictures to measure on, each as { file, symbols } and the names of its rows.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import sharp from 'sharp';
import { digest } from '../support/random.js';

const readJson = (file) => JSON.parse(readFileSync(file));

/** A folder under build/ that changes its name whenever the generator changes. */
function cacheFor(seed) {
  const sources = ['camera', 'random', 'scenes', 'symbols'].map((name) =>
    readFileSync(new URL(`../support/${name}.js`, import.meta.url)),
  );
  const name = digest(sources.join() + seed).slice(0, 10);
  const folder = fileURLToPath(new URL(`../../build/bench/scenes-${name}`, import.meta.url));
  mkdirSync(folder, { recursive: true });
  return folder;
}

async function render(scenes) {
  if (scenes.length === 0) return;
  console.error(`Rendering ${scenes.length} scenes…`);
  const threads = Math.min(availableParallelism(), scenes.length);
  const renderShare = (_, thread) =>
    new Promise((done, fail) => {
      const workerData = scenes.filter((_, i) => i % threads === thread);
      const worker = new Worker(new URL('render-scenes.js', import.meta.url), { workerData });
      worker.on('error', fail).on('exit', done);
    });
  await Promise.all(Array.from({ length: threads }, renderShare));
}

export const rowsOf = (formats, conditions) =>
  formats.flatMap((format) => conditions.map((condition) => ({ format, condition })));

/** The rows that `--only` leaves. */
export function chosen(rows, only, nameOf = ({ format, condition }) => `${format}/${condition}`) {
  const left = rows.filter((row) => only.test(nameOf(row)));
  if (left.length > 0) return left;
  const example = rows.length ? `, whose rows have names like ${nameOf(rows[0])}` : '';
  throw new Error(`${only} matches nothing in this section${example}.`);
}

/** `count` scenes for each row, rendered on first use. */
export async function scenesOf(rows, { seed, count }) {
  const folder = cacheFor(seed);
  const scenes = rows.flatMap(({ format, condition }) =>
    Array.from({ length: count }, (_, i) => {
      const stem = join(folder, `${format}-${condition}-${i}`);
      return {
        format,
        condition,
        name: `${seed}/${i}`,
        file: `${stem}.jpg`,
        truth: `${stem}.json`,
      };
    }),
  );
  await render(scenes.filter(({ truth }) => !existsSync(truth)));
  return scenes.map((scene) => ({ ...scene, symbols: readJson(scene.truth) }));
}

function photosIn(folder) {
  const truth = join(folder, 'truth.json');
  try {
    return readJson(truth).images.map(({ group = 'all', ...image }) => {
      if (!Array.isArray(image.symbols)) throw new Error(`${image.file} has no list of symbols`);
      return { ...image, group, set: basename(folder), file: join(folder, image.file) };
    });
  } catch (cause) {
    throw new Error(`${truth} is not as tests/bench/README.md describes: ${cause.message}`);
  }
}

/** The photos of a folder that has a truth.json, and of its subfolders that have one. */
export function photosOf(root) {
  const folders = ['.', ...readdirSync(root)]
    .map((name) => resolve(root, name))
    .filter((folder) => existsSync(join(folder, 'truth.json')));
  if (folders.length === 0) throw new Error(`There is no truth.json in ${root} or just below it.`);
  return folders.flatMap(photosIn);
}

/** RGBA pixels of a file, or of grey pixels. */
export async function rgbaOf(source) {
  const { data, width, height } = source;
  const image = data ? sharp(data, { raw: { width, height, channels: 1 } }) : sharp(source);
  const rgba = image.autoOrient().flatten({ background: 'white' }).toColourspace('srgb');
  const raw = await rgba.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data: new Uint8ClampedArray(raw.data), width: raw.info.width, height: raw.info.height };
}
