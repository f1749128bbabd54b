// <barcode-scanner>, used as a person would use it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChromium } from './support/chromium.js';
import { assertNear, pictureRoutes, pictures } from './support/pictures.js';

const { open, inPage } = await useChromium({
  camera: { frames: [pictures.qr] },
  routes: {
    ...pictureRoutes,
    '/hinting-worker.js': {
      body: `import '/dist/web/worker.js';
        import { Decoder } from '/dist/js/decoder.js';
        const cornerPoints = [[9, 9], [90, 9], [90, 90], [9, 90]].map(([x, y]) => ({ x, y }));
        Decoder.prototype.push = () => ({ barcodes: [], candidates: [{ cornerPoints }], hint: 'glare' });`,
    },
  },
});

const PHONE = [
  { id: 'rear', facing: 'environment', capabilities: { torch: true, zoom: { min: 1, max: 4 } } },
  { id: 'front', facing: 'user' },
];

/** A page with the element, and `rig`, `element`, `log` and `fake` as globals. */
async function pageWithElement(t, attributes, cameras) {
  const page = await open(t);
  await page.evaluate(
    async ([attributes, cameras]) => {
      const rig = await import('/tests/browser/pages/rig.js');
      const fake = cameras && rig.fakeCameras(cameras, await rig.createScene('qr'));
      document.body.innerHTML = `<barcode-scanner ${attributes}></barcode-scanner>`;
      const element = document.body.firstChild;
      Object.assign(globalThis, { rig, fake, element, log: rig.watch(element).log });
      await import('quietzone/element');
    },
    [attributes, cameras],
  );
  return page;
}

const statusOf = (page, text) => page.getByRole('status').getByText(text).waitFor();
const button = (page, name) => page.getByRole('button', { name });

async function outlineOf(page) {
  const points = await page.locator('[part=outline]').getAttribute('points');
  return points.split(',').map((pair) => {
    const [x, y] = pair.split(' ').map(Number);
    return { x, y };
  });
}

test('it starts by itself, scans, and outlines the symbol in a cropped mirror', async (t) => {
  const size = 'style="width: 180px; height: 180px"';
  const page = await pageWithElement(t, `autostart formats="ean_13 qr_code" ${size}`);
  const expected = pictures.qr.corners.map(({ x, y }) => ({ x: 180 - (x / 2 - 30), y: y / 2 }));
  assertNear(await outlineOf(page), expected);
  await page.locator('[aria-live]').getByText('Scanned hello').waitFor({ state: 'attached' });
  assert.deepEqual(await page.evaluate(() => log.scans), ['hello']);
});

test('the keyboard alone works the camera, torch, zoom and choice of camera', async (t) => {
  const page = await pageWithElement(t, '', PHONE);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press('Tab', 'Enter');
  await page.getByRole('combobox', { name: 'Camera' }).waitFor();
  assert.equal(await page.locator('[part~=mirrored]').count(), 0);
  await press('Tab', 'Space');
  await page.getByRole('button', { name: 'Torch', pressed: true }).waitFor();
  await press('Tab', 'End');
  assert.equal(await page.getByRole('slider', { name: 'Zoom' }).inputValue(), '4');
  assert.deepEqual(await page.evaluate(() => fake.tracks[0].applied.at(-1)), {
    torch: true,
    zoom: 4,
  });

  await press('Tab', 'ArrowDown');
  await page.locator('[part~=mirrored]').waitFor();
  await button(page, 'Torch').waitFor({ state: 'hidden' });
  await press('Shift+Tab', 'Enter');
  await button(page, 'Start camera').waitFor();
  const tracks = await page.evaluate(() => fake.tracks.map((t) => `${t.cameraId} ${t.readyState}`));
  assert.deepEqual(tracks, ['rear ended', 'front ended']);
});

test('without a camera it says so, and reads a chosen photo as text', async (t) => {
  const page = await pageWithElement(t, 'autostart', []);
  await statusOf(page, 'No camera was found');
  const choose = async (buffer) => {
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      button(page, 'Photo').click(),
    ]);
    await chooser.setFiles({ name: 'photo.png', mimeType: 'image/png', buffer });
  };
  await choose(Buffer.from('no picture'));
  await statusOf(page, 'That picture cannot be opened');
  await choose(pictureRoutes['/nothing.png'].body);
  await statusOf(page, 'No barcode in that picture');
  await choose(pictureRoutes['/markup.png'].body);
  await page.getByText(`Scanned ${pictures.markup.text}`).waitFor({ state: 'attached' });
  assert.equal(await page.locator('img').count(), 0);
  const { scans, errors } = await page.evaluate(() => log);
  assert.deepEqual([scans, errors], [[pictures.markup.text], ['no-camera', 'unsupported-image']]);
});

test('hints and candidates are shown, in the language given', async (t) => {
  const page = await pageWithElement(t, 'autostart worker-url="/hinting-worker.js"');
  await statusOf(page, 'Tilt it to avoid the glare');
  await page.locator('[part=candidate]').waitFor();
  await page.evaluate(() => {
    element.strings = { glare: 'Évitez le reflet', stop: 'Arrêter' };
  });
  await statusOf(page, 'Évitez le reflet');
  await button(page, 'Arrêter').click();
  await button(page, 'Start camera').waitFor();
  assert.equal(await page.locator('polygon').count(), 0);
});

test('a scan bubbles, and beeps and vibrates only when asked to', async (t) => {
  const page = await pageWithElement(t, '');
  await page.mouse.click(1, 1);
  const effects = await page.evaluate(async () => {
    const effects = [];
    navigator.vibrate = () => effects.push('vibrate');
    OscillatorNode.prototype.start = () => effects.push('beep');
    OscillatorNode.prototype.stop = () => {};
    document.addEventListener('scan', ({ barcode }) => effects.push(barcode.text));
    await element.scanFile(await rig.fileOf('/qr.png'));
    for (const name of ['beep', 'vibrate']) element.toggleAttribute(name);
    await element.scanFile(await rig.fileOf('/qr.png'));
    return effects;
  });
  assert.deepEqual(effects, ['hello', 'beep', 'vibrate', 'hello']);
});

test('quick mounting and unmounting leaves one camera and one worker, then none', async (t) => {
  const counts = await inPage(t, async (rig) => {
    await import('quietzone/element');
    const [tracks, { workers }] = [rig.watchCamera(), rig.watchWorkers()];
    const inUse = () => [
      tracks.filter((track) => track.readyState === 'live').length,
      workers.filter((worker) => !worker.terminated).length,
    ];
    const mount = () => {
      document.body.innerHTML = '<barcode-scanner autostart></barcode-scanner>';
      return document.body.firstChild;
    };
    mount().remove();
    await new Promise(setTimeout);
    const undone = workers.length;
    for (const delay of [0, 1, 10, 50]) {
      mount();
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
    const element = mount();
    await rig.next(element, 'scan');
    const [mounted, opened] = [inUse(), tracks.length];
    document.body.appendChild(document.createElement('div')).append(element);
    await rig.watch(element).framesWith(1, 3);
    const reopened = tracks.length - opened;
    element.remove();
    await rig.next(element, 'statechange');
    return { undone, mounted, reopened, unmounted: inUse() };
  });
  assert.deepEqual(counts, { undone: 0, mounted: [1, 1], reopened: 0, unmounted: [0, 0] });
});

test('properties set before it is defined count, and a change of formats takes effect', async (t) => {
  const result = await inPage(t, async (rig) => {
    document.body.innerHTML = '<barcode-scanner autostart formats="qr_code"></barcode-scanner>';
    const element = document.body.firstChild;
    const { log, framesWith } = rig.watch(element);
    element.options = { stream: (await rig.createScene('milk')).stream() };
    element.strings = { stop: 'Halt' };
    await import('quietzone/element');
    await framesWith(0, 4);
    element.setAttribute('formats', 'ean_13');
    await rig.next(element, 'scan');
    const label = element.shadowRoot.querySelector('button').textContent;
    element.setAttribute('formats', 'ean13');
    await rig.next(element, 'error');
    return [log.scans, label, log.errors];
  });
  assert.deepEqual(result, [[pictures.milk.text], 'Halt', ['invalid-argument']]);
});
