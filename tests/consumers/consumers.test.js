// The packed tarball in other people's projects: bundled, unbundled, on a CDN and on a server.
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';
import { serve } from '../../tools/serve.js';
import { useChromium } from '../browser/support/chromium.js';
import { pictures } from '../browser/support/pictures.js';
import { inProject, runInProject, tool } from './project.js';

const { open } = await useChromium({ camera: { frames: [pictures.qr] } });

const WORKS = {
  ...Object.fromEntries(
    ['camera', 'decode', 'Decoder', 'element', 'polyfill'].map((n) => [n, 'hello']),
  ),
  styled: true,
};
const WORKS_IN_OWN_WORKER = { ...WORKS, ownWorker: 'hello' };
const STRICT = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'";
const policy = (text) => ({ 'content-security-policy': text });

async function host(t, site) {
  const { origin, close } = await serve(site);
  t.after(close);
  return origin;
}

/** What the app reports. It must have asked nothing of any origin but `origins`. */
async function outcomeAt(t, ...origins) {
  const page = await open(t);
  const strangers = [];
  page.on('request', (request) => {
    if (!origins.includes(new URL(request.url()).origin)) strangers.push(request.url());
  });
  await page.goto(origins[0]);
  const outcome = JSON.parse(await page.locator('output').textContent());
  assert.deepEqual(strangers, []);
  return outcome;
}

async function outcomeOfBuild(t, folder) {
  const site = { folders: { '/': inProject(folder) }, headers: policy(STRICT) };
  return outcomeAt(t, await host(t, site));
}

function assertLoadFails({ code, message }, remedy) {
  assert.equal(code, 'load-failed', message);
  assert.match(message, remedy);
}

const addPage = (folder) => cpSync(inProject('index.html'), inProject(folder, 'index.html'));

describe('bundled', () => {
  const warnings = [];
  const customLogger = { ...vite.createLogger('error'), warn: (text) => warnings.push(text) };
  const viteConfig = { root: inProject(), configFile: false, logLevel: 'error', customLogger };

  test("by Vite's dev server", async (t) => {
    const config = { ...viteConfig, server: { host: '127.0.0.1', port: 0, watch: null } };
    const server = await (await vite.createServer(config)).listen();
    t.after(() => server.close());
    assert.deepEqual(
      await outcomeAt(t, new URL(server.resolvedUrls.local[0]).origin),
      WORKS_IN_OWN_WORKER,
    );
  });

  test('by Vite, under a strict CSP', async (t) => {
    await vite.build({ ...viteConfig, build: { outDir: 'vite' } });
    assert.deepEqual(
      warnings.filter((text) => /node:|externalized|new URL/.test(text)),
      [],
    );
    assert.deepEqual(await outcomeOfBuild(t, 'vite'), WORKS_IN_OWN_WORKER);
  });

  test('by webpack, under a strict CSP', async (t) => {
    const stats = await promisify(webpack)({
      mode: 'production',
      context: inProject(),
      entry: './main.js',
      output: { path: inProject('webpack') },
      performance: false,
    });
    assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'));
    addPage('webpack');
    assert.deepEqual(await outcomeOfBuild(t, 'webpack'), WORKS_IN_OWN_WORKER);
  });

  async function outcomeOfEsbuild(t, outdir, options) {
    const base = { absWorkingDir: inProject(), bundle: true, minify: true, format: 'esm' };
    await esbuild.build({ ...base, outdir, logLevel: 'error', ...options });
    addPage(outdir);
    return outcomeOfBuild(t, outdir);
  }

  test('by esbuild, under a strict CSP', async (t) => {
    const entryPoints = { main: './esbuild-main.js', worker: 'quietzone/worker' };
    const options = { entryPoints, loader: { '.wasm': 'file' } };
    assert.deepEqual(await outcomeOfEsbuild(t, 'esbuild', options), WORKS);
  });

  test('without its files, it names the remedy', async (t) => {
    const lost = (name, options) =>
      outcomeOfEsbuild(t, name, { entryPoints: { main: './bare-main.js' }, ...options });
    assertLoadFails(await lost('no-worker'), /pass its URL as `workerUrl`/);
    assertLoadFails(await lost('iife', { format: 'iife' }), /import\.meta\.url.*`wasm`/);
    const entryPoints = { main: './bare-main.js', worker: 'quietzone/worker' };
    assertLoadFails(await lost('no-module', { entryPoints }), /404.*pass its URL as `wasm`/);
  });
});

describe('as plain modules', () => {
  const PACKAGE = '/node_modules/quietzone';
  const MODULE = `${PACKAGE}/wasm/quietzone-simd.wasm`;
  const { exports } = JSON.parse(readFileSync(inProject(PACKAGE, 'package.json')));
  const folders = { '/': inProject() };

  /** The page, with the package at `origin`. `script` takes the place of bare-main.js. */
  function pageFor(origin, script = "import './bare-main.js'") {
    const entryOf = ([name, path]) => [
      name.replace('.', 'quietzone'),
      `${origin}${PACKAGE}/${path.default ?? path}`,
    ];
    const imports = Object.fromEntries(Object.entries(exports).map(entryOf));
    const body = `<!doctype html><body>
      <script type="importmap" nonce="page">${JSON.stringify({ imports })}</script>
      <script type="module" nonce="page">${script}</script>`;
    return { '/': { type: 'text/html', body } };
  }

  const withNonce = (text) => policy(text.replace('script-src', "script-src 'nonce-page'"));
  const outcomeWith = async (t, routes, csp = STRICT) =>
    outcomeAt(
      t,
      await host(t, { folders, routes: { ...pageFor(''), ...routes }, headers: withNonce(csp) }),
    );

  test('under a strict CSP, from a server that gives .wasm the wrong type', async (t) => {
    const module = { type: 'text/plain', body: readFileSync(inProject(MODULE)) };
    assert.deepEqual(await outcomeWith(t, { [MODULE]: module }), WORKS);
  });

  test('under Trusted Types, with the module for browsers that lack SIMD', async (t) => {
    const script = `import { run } from './shop.js';
      const policy = trustedTypes.createPolicy('shop', { createScriptURL: (url) => url });
      const workerUrl = policy.createScriptURL('${PACKAGE}/dist/web/worker.js');
      run({ workerUrl, wasm: '.${PACKAGE}/wasm/quietzone-plain.wasm' });`;
    const csp = `${STRICT}; require-trusted-types-for 'script'`;
    assert.deepEqual(await outcomeWith(t, pageFor('', script), csp), WORKS);
  });

  test('from a CDN, where a CSP must allow a blob worker', async (t) => {
    const cdn = await host(t, { folders, headers: { 'access-control-allow-origin': '*' } });
    const outcomeUnder = async (workerSources) => {
      const csp = `${STRICT.replaceAll("'self'", `'self' ${cdn}`)}; worker-src ${workerSources}`;
      const site = { folders, routes: pageFor(cdn), headers: withNonce(csp) };
      return outcomeAt(t, await host(t, site), cdn);
    };
    assert.deepEqual(await outcomeUnder(`blob: ${cdn}`), WORKS);
    assertLoadFails(await outcomeUnder(cdn), /worker-src, and blob:/);
  });

  test('a server that answers with a page, or a CSP that forbids, is named', async (t) => {
    const fallback = { type: 'text/html', body: '<!doctype html>' };
    assertLoadFails(await outcomeWith(t, { [MODULE]: fallback }), /not a page in its place/);
    const worker = { [`${PACKAGE}/dist/web/worker.js`]: fallback };
    assertLoadFails(await outcomeWith(t, worker), /not JavaScript/);
    const noWasm = STRICT.replace("'wasm-unsafe-eval'", '');
    assertLoadFails(await outcomeWith(t, {}, noWasm), /Add 'wasm-unsafe-eval'/);
    assertLoadFails(await outcomeWith(t, {}, `${STRICT}; worker-src 'none'`), /worker-src/);
    const noFetch = STRICT.replace("; connect-src 'self'", '');
    assertLoadFails(await outcomeWith(t, {}, noFetch), /connect-src/);
  });
});

describe('on a server', () => {
  const IMPORTED = {
    touched: [],
    main: ['Decoder', 'QuietzoneError', 'decode', 'formats'],
    camera: ['Scanner', 'listCameras'],
    element: [],
    polyfill: ['BarcodeDetector', 'install'],
    auto: ['BarcodeDetector', 'install'],
  };

  test('Node imports every entry without touching anything', () => {
    assert.deepEqual(JSON.parse(runInProject(process.execPath, 'server.js')), IMPORTED);
  });

  test('so does an edge runtime, which gets the browser build', async () => {
    const options = {
      absWorkingDir: inProject(),
      bundle: true,
      format: 'esm',
      platform: 'neutral',
    };
    await esbuild.build({ ...options, entryPoints: ['server.js'], outfile: 'edge.js' });
    assert.deepEqual(JSON.parse(runInProject(process.execPath, 'edge.js')), IMPORTED);
  });
});

test('the declarations give events their types', () => {
  const flags = ['--strict', '--noEmit', '--module', 'preserve', '--target', 'es2022'];
  assert.equal(runInProject(tool('tsc'), ...flags, 'typed.ts'), '');
});
