// The worker's script.
import { messageOf, QuietzoneError } from '../js/error.js';
import type { Reply, Request } from './worker/protocol.js';
import { createReader, type Reader } from './worker/reader.js';

let reader: Reader;
let previous = Promise.resolve();

async function perform({ method, args }: Request): Promise<unknown> {
  if (method === 'push') return reader.push(...args);
  if (method === 'decode') return reader.decode(...args);
  reader = await createReader(...args);
  return undefined;
}

function failure(error: unknown): Reply {
  const code = error instanceof QuietzoneError ? error.code : undefined;
  return { code, message: messageOf(error) };
}

/** Requests take turns, so that a batch of photos is unpacked one at a time. */
function answer(work: () => Promise<unknown>): void {
  previous = previous
    .then(work)
    .then((value): Reply => ({ value }), failure)
    .then((reply) => postMessage(reply));
}

globalThis.onmessage = ({ data }) => answer(() => perform(data));
globalThis.onmessageerror = () => answer(() => Promise.reject('the picture did not arrive'));
