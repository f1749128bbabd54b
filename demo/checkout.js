import 'quietzone/element';
import * as basket from './basket.js';
import { productOf } from './catalogue.js';
import { find } from './dom.js';
import { acceptPictures } from './pictures.js';

/** The decode time shown is the median of this many frames, so that it can be read. */
const TIMED_FRAMES = 15;

const scanner = /** @type {HTMLElementTagNameMap['barcode-scanner']} */ (find('barcode-scanner'));

scanner.addEventListener('scan', ({ barcode }) => basket.add(productOf(barcode)));

/** @type {number[]} */
const times = [];
scanner.addEventListener('frame', ({ decodeMs }) => {
  if (times.push(decodeMs) < TIMED_FRAMES) return;
  const median = times.splice(0).sort((a, b) => a - b)[TIMED_FRAMES >> 1];
  find('#timing').textContent = `${median?.toFixed(1)} ms a frame`;
});

/** @param {MediaStream} [stream] In place of the camera. */
function scan(stream) {
  scanner.stop();
  for (const track of scanner.options.stream?.getTracks() ?? []) track.stop();
  find('#timing').textContent = '';
  scanner.options = { stream };
  scanner.strings = stream ? { start: 'Play', scanning: 'Sample video' } : {};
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
    const reason = code === 'no-camera' ? 'No camera found.' : message;
    find('#note').textContent = `${reason} Drop or paste a picture.`;
    await playSample();
  }
}

find('#source').onclick = () =>
  (scanner.options.stream ? useCamera() : playSample()).catch(explain);
find('#clear').onclick = basket.clear;
acceptPictures((file) => scanner.scanFile(file).catch(explain));
basket.clear();
useCamera().catch(explain);
