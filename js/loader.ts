// Finds and compiles the WebAssembly module.
import { invalidArgument, messageOf, QuietzoneError } from './error.js';
import type { DecoderOptions } from './types.js';

/** A module with one function that runs `i8x16.splat` and `i8x16.popcnt`. */
const SIMD_PROBE =
  '\0asm\x01\0\0\0\x01\x05\x01`\0\x01{\x03\x02\x01\0\n\n\x01\b\0A\0\xfd\x0f\xfdb\v';

function hasSimd(): boolean {
  return WebAssembly.validate(Uint8Array.from(SIMD_PROBE, (byte) => byte.charCodeAt(0)));
}

/** Each URL is spelt out in the one form that bundlers recognise. */
export function packagedUrl(simd: boolean): URL {
  try {
    return simd
      ? new URL('../../wasm/quietzone-simd.wasm', import.meta.url)
      : new URL('../../wasm/quietzone-plain.wasm', import.meta.url);
  } catch (cause) {
    const message =
      "The bundler has dropped import.meta.url, so the package's files cannot be found. Pass their URLs as `wasm` and `workerUrl`.";
    throw new QuietzoneError('load-failed', message, { cause });
  }
}

async function bytesAt(location: URL | string): Promise<BufferSource> {
  // Not an import, so that a bundler has no Node module to trip on.
  const files = globalThis.process?.getBuiltinModule?.('node:fs/promises');
  const href = String(location);
  if (files && !/^(https?|data|blob):/.test(href)) {
    return new Uint8Array(await files.readFile(href.startsWith('file:') ? new URL(href) : href));
  }
  // Not compileStreaming, which refuses a server's wrong MIME type and gains little on a small file.
  const response = await fetch(location);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.arrayBuffer();
}

/** Browsers tell these faults apart only in words. */
function remedyFor(reason: string): string {
  if (/content.security|CSP|disallowed/i.test(reason)) {
    return "Add 'wasm-unsafe-eval' to the script-src of the Content Security Policy.";
  }
  if (/fetch|load failed/i.test(reason)) return 'Check the network, CORS and connect-src.';
  return "Serve the package's .wasm file itself, not a page in its place, and pass its URL as `wasm`.";
}

async function compile(source: URL | string | BufferSource): Promise<WebAssembly.Module> {
  const located = typeof source === 'string' || source instanceof URL;
  try {
    return await WebAssembly.compile(located ? await bytesAt(source) : source);
  } catch (cause) {
    const reason = messageOf(cause);
    const message = `Could not load ${located ? source : 'the given module'}: ${reason}. ${remedyFor(reason)}`;
    throw new QuietzoneError('load-failed', message, { cause });
  }
}

const compiled = new Map<string, Promise<WebAssembly.Module>>();

/** A module from a URL is compiled once. A failure is not remembered, so a later call tries again. */
export async function loadModule({ wasm, simd }: DecoderOptions): Promise<WebAssembly.Module> {
  if (typeof WebAssembly === 'undefined') {
    throw new QuietzoneError(
      'load-failed',
      'WebAssembly is missing or turned off in this runtime.',
    );
  }
  const source = wasm ?? packagedUrl(simd ?? hasSimd());
  if (source instanceof ArrayBuffer || ArrayBuffer.isView(source))
    return compile(source as BufferSource);
  if (typeof source !== 'string' && !(source instanceof URL)) {
    if (source instanceof WebAssembly.Module) return source;
    throw invalidArgument('wasm', 'a URL, bytes or a WebAssembly.Module', source);
  }
  const key = String(source);
  const module = compiled.get(key) ?? compile(source);
  compiled.set(key, module);
  module.catch(() => compiled.delete(key));
  return module;
}
