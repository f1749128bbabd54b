// The viewfinder: it outlines what the camera reads, and takes the still that is checked.
import { Scanner } from 'quietzone/camera';
import { byId, html } from './dom.js';
import { drawOutlines } from './plots.js';

/** Grading needs more pixels a module than reading does. */
const CONSTRAINTS = { width: { ideal: 1920 }, height: { ideal: 1080 } };

/** Frames in a row that must show enough symbols, so that the hand and the focus have settled. */
const STEADY_FRAMES = 8;

const HINTS = {
  'too-dark': 'It is too dark.',
  glare: 'Turn the label away from the glare.',
  blurred: 'Hold still.',
  'too-small': 'Move closer.',
  'cut-off': 'Get the whole label in view.',
};

/** `symbolsNeeded()` says how many symbols to wait for; `onStill` gets the picture as a file. */
export function viewfinder({ symbolsNeeded, onStill, onError }) {
  const video = byId('video');
  const scanner = new Scanner(video, { constraints: CONSTRAINTS });
  const size = () => ({ width: video.videoWidth, height: video.videoHeight });
  let steady = 0;

  function show(live) {
    for (const id of ['video', 'capture', 'cancel']) byId(id).hidden = !live;
    byId('camera').hidden = live;
    byId('prompt').hidden = live || !byId('photo').hidden;
    byId('status').textContent = '';
  }

  function stop() {
    if (video.hidden) return;
    scanner.stop();
    byId('outlines').replaceChildren();
    show(false);
  }

  function fail(error) {
    stop();
    onError(error);
  }

  function capture() {
    if (!video.videoWidth) return;
    const canvas = html('canvas', size());
    canvas.getContext('2d').drawImage(video, 0, 0);
    stop();
    canvas.toBlob((blob) => onStill(new File([blob], 'camera.png', { type: blob.type })));
  }

  scanner.addEventListener('error', ({ error }) => fail(error));
  scanner.addEventListener('frame', ({ barcodes, hint }) => {
    const needed = symbolsNeeded();
    drawOutlines(byId('outlines'), size(), barcodes);
    byId('status').textContent =
      `${barcodes.length} of ${needed} symbols in view. ${HINTS[hint] ?? ''}`;
    steady = barcodes.length >= needed ? steady + 1 : 0;
    if (steady >= STEADY_FRAMES) capture();
  });

  function start() {
    steady = 0;
    show(true);
    scanner.start().catch(fail);
  }
  return { start, stop, capture };
}
