// The checkout demo, at the width of a phone.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChromium } from './support/chromium.js';
import { pictureRoutes, pictures } from './support/pictures.js';

const { open } = await useChromium({
  camera: { frames: [pictures.milk] },
  routes: pictureRoutes,
  context: { viewport: { width: 360, height: 740 } },
});

const lineOf = (page, name) => page.getByRole('listitem').filter({ hasText: name });

/** Drops or pastes a picture. */
const give = (page, type, name) =>
  page.evaluate(
    async ([type, name]) => {
      const files = new DataTransfer();
      files.items.add(new File([await (await fetch(`/${name}.png`)).blob()], 'photo.png'));
      const init = { dataTransfer: files, clipboardData: files, bubbles: true };
      document.body.dispatchEvent(new (type === 'drop' ? DragEvent : ClipboardEvent)(type, init));
    },
    [type, name],
  );

test('the camera adds an item, and a dropped or pasted picture adds more', async (t) => {
  const page = await open(t, '/demo/');
  await lineOf(page, 'Oat milk').getByText('×1').waitFor();
  await page.getByText(/\d ms a frame/).waitFor();

  await give(page, 'drop', 'milk');
  await lineOf(page, 'Oat milk').getByText('×2').waitFor();
  await give(page, 'paste', 'markup');
  await lineOf(page, pictures.markup.text).waitFor();
  assert.equal(await page.locator('#lines img').count(), 0);
  assert.equal(await page.locator('#total').textContent(), '€4.38');
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);

  await page.getByRole('button', { name: 'Remove one Oat milk' }).click();
  assert.equal(await page.locator('#total').textContent(), '€2.19');
  await page.getByRole('button', { name: 'Clear' }).click();
  assert.equal(await page.getByRole('listitem').count(), 0);
});

test('without a camera, the sample video fills the basket', async (t) => {
  const init = () => {
    navigator.mediaDevices.getUserMedia = () =>
      Promise.reject(new DOMException('', 'NotFoundError'));
  };
  const page = await open(t, '/demo/', { init });
  await page.getByText('No camera found.').waitFor();
  for (const name of ['Oat milk', 'Espresso beans', 'Blood orange tea']) {
    await lineOf(page, name).waitFor();
  }
  assert.equal(await page.getByRole('listitem').count(), 3);
});
