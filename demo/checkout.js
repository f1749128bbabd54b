import 'quietzone/element';
import * as basket from './basket.js';
import { productOf } from './catalogue.js';
import { find } from './dom.js';
import { acceptPictures } from './pictures.js';

/** The decode time shown is the mean of this many frames, so that it can be read. */
const TIMED_FRAMES = 10;

const scanner = /** @type {HTMLElementTagNameMap['barcode-scanner']} */ (find('barcode-scanner'));

scanner.addEventListener('scan', ({ barcode }) => basket.add(productOf(barcode)));

/** @type {number[]} */
const times = [];
scanner.addEventListener('frame', ({ decodeMs }) => {
  if (times.push(decodeMs) < TIMED_FRAMES) return;
  const mean = times.splice(0).reduce((sum, ms) => sum + ms) / TIMED_FRAMES;
  find('#timing').textContent = `${mean.toFixed(1)} ms a frame`;
});

/** @param {MediaStream} [stream] In place of the camera. */
function scan(stream) {
  scanner.stop();
  for (const track of scanner.options.stream?.getTracks() ?? []) track.stop();
  scanner.options = { stream };
  scanner.strings = stream ? { start: 'Play', stop: 'Stop', scanning: 'Sample video' } : {};
  find('#source').textContent = stream ? 'Use the camera' : 'Play the sample video';
  return scanner.start();
}

async function playSample() {
  const { sampleVideo } = await import('./sample-video.js');
  await scan(sampleVideo());
}

/** @param {Error} error */
function explain({ message }) {
  find('#note').textContent = message;
}

async function useCamera() {
  try {
    await scan();
  } catch (error) {
    const { code, message } = /** @type {import('quietzone').QuietzoneError} */ (error);
    if (code === 'load-failed') throw error;
    const reason = code === 'no-camera' ? 'No camera was found.' : message;
    find('#note').textContent = `${reason} You can drop or paste a picture.`;
    await playSample();
  }
}

find('#source').onclick = () =>
  (scanner.options.stream ? useCamera() : playSample()).catch(explain);
find('#clear').onclick = basket.clear;
acceptPictures((file) => scanner.scanFile(file).catch(explain));
basket.clear();
useCamera().catch(explain);
