// BarcodeDetector, against the WICG Shape Detection API.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { serve } from '../../tools/serve.js';
import { useChromium } from './support/chromium.js';
import { assertNear, pictureRoutes, pictures } from './support/pictures.js';

const elsewhere = await serve({ routes: pictureRoutes });
after(elsewhere.close);
const { inPage } = await useChromium({
  routes: {
    ...pictureRoutes,
    '/flat.svg': { body: '<svg xmlns="http://www.w3.org/2000/svg" width="0" height="9"/>' },
    '/detecting-worker.js': {
      body: `import '/dist/web/polyfill/auto.js';
        delete globalThis.Worker;
        onmessage = async ({ data }) =>
          postMessage(await Promise.all(data.map((source) => new BarcodeDetector().detect(source))));`,
    },
  },
});

function assertDetected([{ boundingBox, cornerPoints, ...rest }, ...others]) {
  assert.deepEqual([rest, others], [{ format: 'qr_code', rawValue: 'hello' }, []]);
  const { corners } = pictures.qr;
  const { left, top, right, bottom } = boundingBox;
  assertNear(cornerPoints, corners);
  assertNear(
    [
      { x: left, y: top },
      { x: right, y: bottom },
    ],
    [corners[0], corners[2]],
  );
}

test('every kind of source is read', async (t) => {
  const results = await inPage(t, async (rig) => {
    const { BarcodeDetector } = await import('quietzone/polyfill');
    const detector = new BarcodeDetector();
    const results = {};
    for (const [name, source] of Object.entries(await rig.everySource('qr'))) {
      results[name] = rig.plainBoxes(await detector.detect(source));
    }
    return results;
  });
  for (const [name, found] of Object.entries(results)) {
    await t.test(name, () => assertDetected(found));
  }
});

test('it works in a worker, with no worker of its own', async (t) => {
  const results = await inPage(t, async (rig) => {
    const { blob, imageData, bitmap, frame } = await rig.everySource('qr');
    const worker = new Worker('/detecting-worker.js', { type: 'module' });
    worker.postMessage([blob, imageData, bitmap, frame]);
    return (await rig.next(worker, 'message')).data.map(rig.plainBoxes);
  });
  assert.equal(results.length, 4);
  results.forEach(assertDetected);
});

test('the constructor takes and refuses what Web IDL does', async (t) => {
  const result = await inPage(t, async (rig) => {
    const { BarcodeDetector } = await import('quietzone/polyfill');
    const [qr, milk] = [await rig.fileOf('/qr.png'), await rig.fileOf('/milk.png')];
    const outcome = async (options) => {
      const detector = new BarcodeDetector(options);
      const found = [...(await detector.detect(qr)), ...(await detector.detect(milk))];
      return found.map(({ format }) => format).join();
    };
    const lists = [[], ['unknown'], ['qr_code', 'unknown'], ['QR'], 'qr_code', null, {}];
    const bad = [...lists.map((formats) => ({ formats })), 7];
    const good = [new Set(['ean_13']), ['linear_codes'], ['matrix_codes'], ['any'], undefined];
    return {
      bad: await Promise.all(bad.map((options) => rig.failureOf(outcome(options)))),
      good: await Promise.all([...good.map((formats) => ({ formats })), null].map(outcome)),
      shape: [`${new BarcodeDetector()}`, BarcodeDetector.length],
      supported: await BarcodeDetector.getSupportedFormats(),
    };
  });
  assert.deepEqual(result.bad, Array(8).fill('TypeError'));
  assert.deepEqual(result.good, [
    'ean_13',
    'ean_13',
    'qr_code',
    ...Array(3).fill('qr_code,ean_13'),
  ]);
  assert.deepEqual(result.shape, ['[object BarcodeDetector]', 0]);
  const specified =
    'aztec code_128 code_39 code_93 codabar data_matrix ean_13 ean_8 itf pdf417 qr_code upc_a upc_e';
  for (const format of specified.split(' ')) assert.ok(result.supported.includes(format), format);
});

test('each unusable source gets the error that is specified for it', async (t) => {
  const script = async (rig, foreignUrl) => {
    const { BarcodeDetector } = await import('quietzone/polyfill');
    const { bitmap, frame, imageData, canvas, blob } = await rig.everySource('qr');
    bitmap.close();
    frame.close();
    structuredClone(imageData.data.buffer, { transfer: [imageData.data.buffer] });
    const [foreign, broken] = [await rig.imageOf(foreignUrl), new Image()];
    await rig.next(Object.assign(broken, { src: '/lost.png' }), 'error');
    canvas.getContext('2d').drawImage(foreign, 0, 0);
    const sources = {
      TypeError: [undefined, null, '/qr.png', {}, new Uint8Array(4), document.body],
      SecurityError: [foreign, canvas, await createImageBitmap(foreign)],
      empty: [new OffscreenCanvas(0, 9), await rig.imageOf('/flat.svg'), new ImageData(1, 1)],
      InvalidStateError: [
        ...[bitmap, frame, imageData, broken, new Image(), new Blob(['text'])],
        document.createElement('video'),
        Object.assign(new Image(), { src: '/qr.png?loading' }),
      ],
    };
    const outcome = (source, options) =>
      new BarcodeDetector(options).detect(source).then(
        ({ length }) => (length ? 'found' : 'empty'),
        (error) => (error instanceof DOMException || error instanceof TypeError) && error.name,
      );
    const outcomes = Object.entries(sources).map(async ([expected, list]) => [
      expected,
      await Promise.all(list.map((source) => outcome(source))),
    ]);
    const unloadable = ['NotSupportedError', [await outcome(blob, { wasm: '/lost.wasm' })]];
    return [...(await Promise.all(outcomes)), unloadable];
  };
  for (const [expected, outcomes] of await inPage(t, script, `${elsewhere.origin}/qr.png`)) {
    assert.deepEqual(outcomes, Array(outcomes.length).fill(expected));
  }
});

test("install() fills a gap, and replaces the browser's own only when told to", async (t) => {
  const result = await inPage(t, async (rig) => {
    delete globalThis.BarcodeDetector;
    const { BarcodeDetector, install } = await import('quietzone/polyfill');
    const isOurs = () => globalThis.BarcodeDetector === BarcodeDetector;
    const steps = [isOurs()];
    install();
    steps.push(isOurs(), Object.keys(globalThis).includes('BarcodeDetector'));
    globalThis.BarcodeDetector = class {};
    install();
    steps.push(isOurs());
    install({ replace: true, wasm: '/lost.wasm' });
    const withLostModule = new BarcodeDetector().detect(new ImageData(1, 1));
    return [...steps, isOurs(), await rig.failureOf(withLostModule)];
  });
  assert.deepEqual(result, [false, true, false, false, true, 'NotSupportedError']);
});
