// A worker that renders its share of the scenes. A scene's label is written last, and marks it done.
import { writeFileSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import sharp from 'sharp';
import { renderScene } from '../support/scenes.js';

for (const { format, condition, name, file, truth } of workerData) {
  // A scene without a symbol is still framed around one.
  const scene = renderScene(format === 'none' ? 'qr_code' : format, condition, name);
  const { pixels, width, height, quality } = scene;
  const image = sharp(pixels, { raw: { width, height, channels: 1 } });
  await image.toColourspace('b-w').jpeg({ quality }).toFile(file);
  writeFileSync(truth, JSON.stringify(scene.symbols));
}
