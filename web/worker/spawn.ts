// Starts the worker, wherever the package is served from.
import { packagedUrl } from '../../js/loader.js';
import type { WasmSource } from '../../js/types.js';

/** For hosts that do not serve the package's files where it looks for them. */
export interface Assets {
  /** The URL of `quietzone/worker`, with its imports bundled or beside it. */
  workerUrl?: URL | string | undefined;
  /** The WebAssembly module. Default: the package's own, with SIMD wherever the browser has it. */
  wasm?: WasmSource | undefined;
}

const isForeign = (url: URL): boolean => /^http/.test(url.protocol) && url.origin !== origin;

/** A worker's own script must come from the page's origin, but what it imports need not. */
function spawnAcrossOrigins(script: URL): Worker {
  const stub = new Blob([`import ${JSON.stringify(script)}`], { type: 'text/javascript' });
  const url = URL.createObjectURL(stub);
  const worker = new Worker(url, { type: 'module' });
  // Safari has not yet read the blob when the constructor returns.
  for (const type of ['message', 'error']) {
    worker.addEventListener(type, () => URL.revokeObjectURL(url), { once: true });
  }
  return worker;
}

export function spawn(workerUrl: Assets['workerUrl']): Worker {
  if (workerUrl) {
    const script = new URL(workerUrl, document.baseURI);
    // Passed on as given, since it may be a TrustedScriptURL.
    return isForeign(script)
      ? spawnAcrossOrigins(script)
      : new Worker(workerUrl, { type: 'module' });
  }
  // On a CDN. The script is found from the module, as naming it twice would confuse bundlers.
  const module = packagedUrl(true);
  if (isForeign(module)) return spawnAcrossOrigins(new URL('../dist/web/worker.js', module));
  // Spelt out in the one form that bundlers recognise.
  return new Worker(new URL('../worker.js', import.meta.url), { type: 'module' });
}
