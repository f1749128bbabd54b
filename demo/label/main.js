// Label check: a picture and a spec go in, and a verdict comes out.
import { decode } from 'quietzone';
import { parseLabelSpec, verifyLabel } from 'quietzone/label';
import { acceptPictures } from '../pictures.js';
import { viewfinder } from './camera.js';
import { byId } from './dom.js';
import { drawOutlines } from './plots.js';
import { download, reportOf, toCsv } from './report.js';
import { showSymbols, showVerdict, toneOf } from './results.js';

/** Each is undefined while it is missing or faulty. */
const state = { picture: undefined, spec: undefined, verdict: undefined };

/** Counts pictures, so that a slow one cannot replace a later one's result. */
let latest = 0;

function verify() {
  const { picture, spec } = state;
  state.verdict = picture && spec && verifyLabel(picture.barcodes, spec);
  showVerdict(state.verdict, picture ? 'The spec has a fault' : 'No label yet');
  if (!picture) return;
  const failed = state.verdict?.checks.flatMap(({ pass, symbols }) => (pass ? [] : symbols));
  const tones = picture.barcodes.map((_, i) => (failed ? toneOf(!failed.includes(i)) : ''));
  drawOutlines(byId('outlines'), picture, picture.barcodes, tones);
}

function showPicture(picture) {
  URL.revokeObjectURL(state.picture?.url);
  state.picture = picture;
  if (picture) byId('photo').src = picture.url;
  byId('photo').hidden = !picture;
  byId('prompt').hidden = Boolean(picture);
  byId('outlines').replaceChildren();
  byId('status').textContent = byId('picture-error').textContent = '';
  showSymbols(picture?.barcodes ?? []);
  verify();
}

/** A verdict must never stay on screen for a label that it is not about. */
function clearPicture() {
  showPicture(undefined);
  return ++latest;
}

function showError(error) {
  clearPicture();
  byId('picture-error').textContent = error.message;
}

async function readPicture(file) {
  const barcodes = await decode(file, { grade: true });
  const image = new Image();
  image.src = URL.createObjectURL(file);
  await image.decode();
  const { src: url, naturalWidth: width, naturalHeight: height } = image;
  return { name: file.name, checkedAt: new Date().toISOString(), url, width, height, barcodes };
}

/** @param {File | Promise<File>} file */
async function check(file) {
  camera.stop();
  const turn = clearPicture();
  byId('status').textContent = 'Reading…';
  try {
    const picture = await readPicture(await file);
    if (turn === latest) showPicture(picture);
    else URL.revokeObjectURL(picture.url);
  } catch (error) {
    if (turn === latest) showError(error);
  }
}

/** @param {string | Promise<string>} source */
async function useSpec(source) {
  try {
    const text = await source;
    if (byId('spec').value !== text) byId('spec').value = text;
    state.spec = parseLabelSpec(text);
    byId('spec-error').textContent = '';
  } catch (error) {
    state.spec = undefined;
    byId('spec-error').textContent = error.message;
  }
  verify();
}

function useOwnSpec(source) {
  byId('preset').value = 'own';
  byId('sample').disabled = true;
  useSpec(source);
}

async function fetchSample(extension) {
  const name = `${byId('preset').value}.${extension}`;
  const response = await fetch(`samples/${name}`);
  if (!response.ok) throw new Error(`The sample ${name} did not load: ${response.status}.`);
  return new File([await response.blob()], name);
}

function usePreset() {
  byId('sample').disabled = false;
  useSpec(fetchSample('json').then((file) => file.text()));
}

function onFile(button, input, take) {
  button.addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    if (input.files[0]) take(input.files[0]);
    // Or choosing the same file again would do nothing.
    input.value = '';
  });
}

const camera = viewfinder({
  symbolsNeeded: () => state.spec?.symbols.filter(({ optional }) => !optional).length || 1,
  onStill: check,
  onError: showError,
});

const clicks = {
  camera() {
    clearPicture();
    camera.start();
  },
  capture: camera.capture,
  cancel: camera.stop,
  sample: () => check(fetchSample('png')),
  'download-csv': () => download('label-report.csv', 'text/csv', toCsv(reportOf(state))),
  'download-json': () =>
    download('label-report.json', 'application/json', JSON.stringify(reportOf(state), null, 2)),
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener('click', action);

onFile(byId('choose-photo'), byId('photo-file'), check);
onFile(byId('choose-spec'), byId('spec-file'), (file) => useOwnSpec(file.text()));
acceptPictures((file) => (file.name.endsWith('.json') ? useOwnSpec(file.text()) : check(file)));
byId('spec').addEventListener('input', () => useOwnSpec(byId('spec').value));
byId('preset').addEventListener('change', usePreset);
usePreset();
