// Runs one page in the system's Firefox. Playwright drives only its own build of Firefox, so the
// page posts its results back instead.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { findProgram, PATIENCE_MS } from './chromium.js';
import { pageWith, serveProject } from './site.js';

const OFF = `app.normandy.enabled app.update.auto browser.newtabpage.enabled
  browser.region.update.enabled browser.safebrowsing.downloads.enabled
  browser.safebrowsing.malware.enabled browser.safebrowsing.phishing.enabled
  browser.safebrowsing.blockedURIs.enabled browser.search.update browser.shell.checkDefaultBrowser
  datareporting.healthreport.uploadEnabled datareporting.policy.dataSubmissionEnabled
  dom.push.connection.enabled extensions.getAddons.cache.enabled extensions.update.enabled
  extensions.systemAddon.update.enabled media.gmp-manager.updateEnabled
  network.captive-portal-service.enabled network.connectivity-service.enabled
  network.proxy.allow_bypass network.proxy.failover_direct toolkit.telemetry.enabled`;

/** Background services are off. What remains has the test's server for a proxy, which refuses it. */
function preferences(origin) {
  const { hostname, port } = new URL(origin);
  const values = {
    ...Object.fromEntries(OFF.split(/\s+/).map((name) => [name, false])),
    'browser.startup.homepage_override.mstone': 'ignore',
    'network.dns.disablePrefetch': true,
    'network.trr.mode': 5,
    'network.proxy.type': 1,
    'network.proxy.http': hostname,
    'network.proxy.http_port': Number(port),
    'network.proxy.ssl': hostname,
    'network.proxy.ssl_port': Number(port),
  };
  const lineOf = ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`;
  return Object.entries(values).map(lineOf).join('');
}

/** Runs each `script(rig)` in turn, and resolves to { name: { value } or { error } }. */
export async function runInFirefox(scripts, routes) {
  const calls = Object.entries(scripts).map(
    ([name, script]) => `results.${name} = await (${script})(rig).then(
      (value) => ({ value }), (error) => ({ error: error + '\\n' + error.stack }));`,
  );
  const page = pageWith(`<script type="module">
    import * as rig from '/tests/browser/pages/rig.js';
    const results = {};
    ${calls.join('\n')}
    fetch('/results', { method: 'POST', body: JSON.stringify(results) });</script>`);

  const posted = new EventTarget();
  const receive = async (request) => {
    posted.dispatchEvent(new MessageEvent('results', { data: await json(request) }));
  };
  const site = await serveProject({
    routes: { ...routes, '/run.html': page, '/results': receive },
  });
  const profile = await mkdtemp(join(tmpdir(), 'quietzone-firefox-'));
  await writeFile(join(profile, 'user.js'), preferences(site.origin));
  const firefox = spawn(
    findProgram('FIREFOX', ['firefox-esr', 'firefox']),
    ['--headless', '--no-remote', '--profile', profile, `${site.origin}/run.html`],
    { stdio: 'ignore', env: { ...process.env, HOME: profile } },
  );
  const exit = once(firefox, 'exit');
  try {
    const signal = AbortSignal.timeout(3 * PATIENCE_MS);
    const early = exit.then(([code]) => Promise.reject(new Error(`Firefox ended with ${code}.`)));
    const [{ data }] = await Promise.race([once(posted, 'results', { signal }), early]);
    return data;
  } finally {
    firefox.kill();
    await exit;
    site.close();
    await rm(profile, { recursive: true, maxRetries: 5 });
  }
}
