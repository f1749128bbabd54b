// The scanner on scripted cameras, which behave as phones are reported to.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { useChromium } from './support/chromium.js';
import { pictureRoutes } from './support/pictures.js';

const { inPage } = await useChromium({ routes: pictureRoutes });

const rear = (id, label, ...focusMode) => ({
  id,
  label,
  facing: 'environment',
  capabilities: { focusMode },
});
const FRONT = { id: 'front', facing: 'user' };
const WIDE = rear('wide', 'camera2 2, facing back', 'manual');
const MACRO = rear('macro', 'camera2 3, facing back', 'manual');
const TELE = rear('tele', 'camera2 10, facing back', 'continuous');
const MAIN = rear('main', 'camera2 0, facing back', 'manual', 'continuous');

const CHOICES = {
  'a rear camera that focuses is opened once': [[FRONT, MAIN, WIDE], ['main']],
  'a lens that cannot focus gives way to the main one': [
    [FRONT, WIDE, TELE, MAIN],
    ['wide', 'main'],
  ],
  'where no lens focuses, the first is kept': [
    [WIDE, MACRO],
    ['wide', 'macro', 'wide'],
  ],
  'a camera that says nothing of focus is trusted': [
    [{ id: 'iphone', facing: 'environment' }, MAIN],
    ['iphone'],
  ],
  'a laptop uses its one camera': [[{ id: 'webcam' }], ['webcam']],
};

for (const [name, [cameras, opened]] of Object.entries(CHOICES)) {
  test(name, async (t) => {
    const script = async (rig, cameras) => {
      const fake = rig.fakeCameras(cameras, await rig.createScene('qr'));
      const { scanner } = rig.createScanner();
      await scanner.start();
      rig.setHidden(true);
      rig.setHidden(false);
      await scanner.start();
      return [fake.tracks.map((track) => track.cameraId), scanner.camera.id];
    };
    // The search is not repeated when the camera is reopened.
    const chosen = opened.at(-1);
    assert.deepEqual(await inPage(t, script, cameras), [[...opened, chosen], chosen]);
  });
}

test('cameras are listed without being opened, and switched one at a time', async (t) => {
  const script = async (rig, cameras) => {
    const { listCameras } = await import('quietzone/camera');
    const fake = rig.fakeCameras(cameras, await rig.createScene('qr'));
    const listed = [await listCameras(), fake.requests];
    const { scanner, framesWith } = rig.createScanner();
    await Promise.all([scanner.start(), scanner.setCamera('tele'), scanner.setCamera('user')]);
    const ids = [scanner.camera.id];
    await scanner.setCamera('wide');
    await framesWith(1);
    ids.push(scanner.camera.id);
    const unknown = await rig.failureOf(scanner.setCamera('lost'));
    await scanner.start();
    return { listed, ids: [...ids, scanner.camera.id], unknown };
  };
  const cameras = [FRONT, WIDE, TELE];
  assert.deepEqual(await inPage(t, script, cameras), {
    listed: [cameras.map(({ id, label = id, facing }) => ({ id, label, facing })), 0],
    ids: ['front', 'wide', 'wide'],
    unknown: 'no-camera',
  });
});

test('a torch and zoom that show up late work, and outlast a hidden page', async (t) => {
  const script = async (rig, camera) => {
    const fake = rig.fakeCameras([camera], await rig.createScene('qr'));
    const { scanner } = rig.createScanner();
    const starting = scanner.start();
    await rig.next(scanner, 'camerachange');
    const early = [scanner.capabilities, await rig.failureOf(scanner.setTorch(true))];
    Object.assign(camera.capabilities, { torch: true, zoom: { min: 1, max: 5 } });
    await Promise.all([starting, rig.next(scanner, 'camerachange')]);
    await scanner.setTorch(true);
    await scanner.setZoom(9);
    rig.setHidden(true);
    rig.setHidden(false);
    await scanner.start();
    const reopened = [fake.tracks[1].applied[0], scanner.torch, scanner.zoom];
    camera.refuses = true;
    const refused = [await rig.failureOf(scanner.setTorch(false)), scanner.torch];
    camera.refuses = false;
    await scanner.setTorch(false);
    const off = fake.tracks[1].applied.at(-1).torch;
    return { early, focus: fake.tracks[0].applied[0], reopened, refused, off };
  };
  assert.deepEqual(await inPage(t, script, MAIN), {
    early: [{ torch: false }, 'invalid-argument'],
    focus: { focusMode: 'continuous' },
    reopened: [{ focusMode: 'continuous', torch: true, zoom: 5 }, true, 5],
    refused: ['camera-busy', true],
    off: false,
  });
});

test("the specification's list of torch states is understood", async (t) => {
  const result = await inPage(t, async (rig) => {
    const camera = { id: 'rear' };
    rig.fakeCameras([camera], await rig.createScene('qr'));
    const { scanner } = rig.createScanner();
    await scanner.start();
    return [[false], [false, true]].map((torch) => {
      camera.capabilities = { torch };
      return scanner.capabilities.torch;
    });
  });
  assert.deepEqual(result, [false, true]);
});

test('a stream that arrives after stop() is stopped, and a restart waits for it', async (t) => {
  const result = await inPage(t, async (rig) => {
    const fake = rig.fakeCameras([{ id: 'webcam' }], await rig.createScene('qr'));
    fake.prompt = rig.next(document, 'allow');
    const { scanner, log } = rig.createScanner();
    const first = scanner.start();
    await rig.until(() => fake.requests === 1);
    scanner.stop();
    await first;
    const second = scanner.start();
    document.dispatchEvent(new Event('allow'));
    await second;
    return [fake.tracks.map((track) => track.readyState), log.states];
  });
  assert.deepEqual(result, [
    ['ended', 'live'],
    ['starting', 'stopped', 'starting', 'scanning'],
  ]);
});

test('each failure to open has its code, and a busy camera is asked twice', async (t) => {
  const cases = [
    [['NotAllowedError'], 'permission-denied'],
    [['SecurityError'], 'permission-denied'],
    [['NotFoundError'], 'no-camera'],
    [['NotReadableError', 'NotReadableError'], 'camera-busy'],
    [['AbortError', 'AbortError'], 'camera-busy'],
    [['NotReadableError'], 'no failure'],
  ];
  const script = async (rig, cases) => {
    const fake = rig.fakeCameras([{ id: 'webcam' }], await rig.createScene('qr'));
    const { scanner } = rig.createScanner();
    const outcomes = [];
    for (const [failures] of cases) {
      fake.failures = [...failures];
      outcomes.push([failures, await rig.failureOf(scanner.start())]);
    }
    return [outcomes, fake.requests];
  };
  assert.deepEqual(await inPage(t, script, cases), [cases, 9]);
});

test('no camera, an ended stream and an insecure page each have their code', async (t) => {
  const codes = await inPage(t, async (rig) => {
    const { listCameras } = await import('quietzone/camera');
    const start = (options) => rig.failureOf(rig.createScanner(options).scanner.start());
    const secure = [await start(), await start({ stream: new MediaStream() })];
    Object.defineProperty(navigator, 'mediaDevices', { value: undefined });
    Object.defineProperty(globalThis, 'isSecureContext', { value: false });
    return [...secure, await start(), await rig.failureOf(listCameras())];
  });
  assert.deepEqual(codes, ['no-camera', 'no-camera', 'insecure-context', 'insecure-context']);
});

test('an unplugged camera gives way to another, or is waited for', async (t) => {
  const result = await inPage(t, async (rig) => {
    const fake = rig.fakeCameras([{ id: 'usb' }, { id: 'lid' }], await rig.createScene('qr'));
    const { scanner, log, framesWith } = rig.createScanner();
    await scanner.start();
    fake.unplug('usb');
    await framesWith(1);
    const other = scanner.camera.id;
    fake.unplug('lid');
    await rig.next(scanner, 'error');
    const without = scanner.state;
    fake.plugIn({ id: 'usb' });
    await framesWith(1);
    return [other, without, scanner.camera.id, log.errors, log.scans];
  });
  assert.deepEqual(result, ['lid', 'suspended', 'usb', ['no-camera'], ['hello']]);
});

describe('frames that do not come', { concurrency: true }, () => {
  test('make a running camera reopen', async (t) => {
    const result = await inPage(t, async (rig) => {
      const scenes = [await rig.createScene('qr'), await rig.createScene('qr')];
      const fake = rig.fakeCameras([{ id: 'webcam' }], { stream: () => scenes.pop().stream() });
      const first = scenes.at(-1);
      const { scanner, log, framesWith } = rig.createScanner();
      await scanner.start();
      first.freeze();
      await rig.until(() => fake.tracks.length === 2);
      await framesWith(1);
      return [fake.tracks.map((track) => track.readyState), log.errors];
    });
    assert.deepEqual(result, [['ended', 'live'], []]);
  });

  test('fail a start with camera-busy', async (t) => {
    const result = await inPage(t, async (rig) => {
      const silent = { stream: () => document.createElement('canvas').captureStream() };
      const fake = rig.fakeCameras([{ id: 'webcam' }], silent);
      return [await rig.failureOf(rig.createScanner().scanner.start()), fake.live().length];
    });
    assert.deepEqual(result, ['camera-busy', 0]);
  });
});
