// The page's end of one worker.
import { messageOf, QuietzoneError } from '../../js/error.js';
import type { DecodeOptions, WasmSource } from '../../js/types.js';
import type { Methods, Reply } from './protocol.js';
import { type Assets, spawn } from './spawn.js';

function loadFailed(reason: string): QuietzoneError {
  const remedy =
    'Serve `quietzone/worker` and pass its URL as `workerUrl`. A Content Security Policy must allow it in worker-src, and blob: too if it is on another origin.';
  return new QuietzoneError('load-failed', `The worker did not start: ${reason}. ${remedy}`);
}

const died = (reason: string): QuietzoneError =>
  new QuietzoneError('load-failed', `The worker failed: ${reason}. Try again.`);

/** A URL cannot be sent, and the worker would resolve a relative one against its own script. */
function sendable(wasm: WasmSource | undefined): WasmSource | undefined {
  const located = typeof wasm === 'string' || wasm instanceof URL;
  return located ? new URL(wasm, document.baseURI).href : wasm;
}

export class WorkerLink {
  /** Settles when the module has loaded in the worker, or has failed to. */
  readonly ready: Promise<void>;
  /** Why the worker is gone. It does not come back: make another link. */
  failure: Error | undefined;

  #worker: Worker | undefined;
  #waiting: { resolve(value: never): void; reject(error: unknown): void }[] = [];
  /** How long the worker may keep silent about a request. Loading has no limit. */
  #patienceMs = 0;
  #watchdog: ReturnType<typeof setTimeout> | undefined;

  constructor(assets: Assets, options: DecodeOptions, patienceMs: number) {
    this.ready = this.#open(assets, options).then(() => {
      this.#patienceMs = patienceMs;
      this.#watch();
    });
    this.ready.catch((error) => this.close(error));
  }

  async #open({ workerUrl, wasm }: Assets, options: DecodeOptions): Promise<void> {
    try {
      this.#worker = spawn(workerUrl);
      this.#worker.onmessage = ({ data }) => this.#settle(data);
      this.#worker.onerror = (event) => {
        event.preventDefault();
        const describe = this.#patienceMs ? died : loadFailed;
        this.close(describe(event.message || 'its script is missing, blocked or not JavaScript'));
      };
      await this.call('open', [{ ...options, wasm: sendable(wasm) }]);
    } catch (error) {
      throw error instanceof QuietzoneError ? error : loadFailed(messageOf(error));
    }
  }

  call<Name extends keyof Methods>(
    method: Name,
    args: Parameters<Methods[Name]>,
    transfer: Transferable[] = [],
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.#worker?.postMessage({ method, args }, transfer);
      if (this.#waiting.push({ resolve, reject }) === 1) this.#watch();
    });
  }

  /** Ends the worker, and fails every call that waits for it. */
  close(reason: Error = died('it was closed')): void {
    this.failure ??= reason;
    this.#worker?.terminate();
    for (const { reject } of this.#waiting.splice(0)) reject(this.failure);
    this.#watch();
  }

  #settle(reply: Reply): void {
    const call = this.#waiting.shift();
    this.#watch();
    if ('value' in reply) call?.resolve(reply.value as never);
    else if (reply.code) call?.reject(new QuietzoneError(reply.code, reply.message));
    else call?.reject(died(reply.message));
  }

  /** A worker that the system has killed sends no event; silence is the only sign. */
  #watch(): void {
    clearTimeout(this.#watchdog);
    if (!this.#patienceMs || this.#waiting.length === 0) return;
    this.#watchdog = setTimeout(() => this.close(died('it stopped answering')), this.#patienceMs);
  }
}
