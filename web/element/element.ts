import { QuietzoneError } from '../../js/error.js';
import type { Format } from '../../js/formats.js';
import type { Barcode } from '../../js/types.js';
import { type Camera, listCameras } from '../camera/devices.js';
import { Scanner } from '../camera/scanner.js';
import type { FrameEvent, Listenable, ScannerEventMap, ScannerOptions } from '../camera/types.js';
import { beep, wakeAudio } from './feedback.js';
import { ENGLISH, type ScannerStrings } from './strings.js';
import { View } from './view.js';

/** A hint must hold this long before it is shown or withdrawn, or it would flicker. */
const HINT_HOLD_MS = 600;
/** How long a notice stays before a running scanner's hints take its place. */
const NOTICE_MS = 4000;
const VIBRATION_MS = 60;
/** Characters of a payload that a screen reader speaks. */
const SPOKEN_LENGTH = 80;

type Message = keyof ScannerStrings;
type Events = ScannerEventMap & Omit<HTMLElementEventMap, 'error'>;

// A server has no HTMLElement, and must still be able to import this.
const Base = globalThis.HTMLElement ?? Object;

/** A scanner with its preview, outlines, hints and controls. It passes on the scanner's events. */
export class BarcodeScannerElement extends Base {
  static readonly observedAttributes = ['formats', 'camera'];

  declare addEventListener: Listenable<Events>['addEventListener'];
  declare removeEventListener: Listenable<Events>['removeEventListener'];

  readonly #view = new View(this.attachShadow({ mode: 'open' }));
  #options: ScannerOptions = {};
  #strings = ENGLISH;
  #scanner: Scanner | undefined;
  #cameras: Camera[] = [];
  #message: Message | undefined;
  /** The message that the latest frames call for, and when it may be shown. */
  #pending: { message?: Message; dueMs: number } = { dueMs: 0 };

  constructor() {
    super();
    const { power, torch, zoom, camera, photo, file } = this.#view;
    const act = (action: () => Promise<unknown> | undefined) => () => {
      if (this.hasAttribute('beep')) wakeAudio();
      action()?.catch((error) => this.#report(error));
    };
    power.onclick = act(async () => (this.#running ? this.stop() : this.#start()));
    torch.onclick = act(() => this.#scanner?.setTorch(!this.#scanner.torch));
    zoom.oninput = act(() => this.#scanner?.setZoom(zoom.valueAsNumber));
    camera.onchange = act(() => this.#scanner?.setCamera(camera.value));
    photo.onclick = act(async () => file.click());
    file.onchange = () => {
      if (file.files?.[0]) this.scanFile(file.files[0]).catch(() => {});
      // Or choosing the same photo again would be no change.
      file.value = '';
    };

    // A property that was set before the element was defined hides its accessor.
    for (const name of ['options', 'strings'] as const) {
      const value = this[name];
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
  }

  /** Used at the next start. The attributes take precedence. */
  get options(): ScannerOptions {
    return this.#options;
  }

  set options(options: ScannerOptions | undefined) {
    this.#options = options ?? {};
  }

  get strings(): ScannerStrings {
    return this.#strings;
  }

  /** Those left out stay English. */
  set strings(strings: Partial<ScannerStrings> | undefined) {
    this.#strings = { ...ENGLISH, ...strings };
    this.#render();
  }

  /** The scanner of the latest start: for `pause`, `resume`, `state` and the camera's controls. */
  get scanner(): Scanner | undefined {
    return this.#scanner;
  }

  /** A failure is shown and dispatched as `error`, as well as thrown. */
  start(): Promise<void> {
    return this.#start().catch((error) => this.#rethrow(error));
  }

  stop(): void {
    this.#scanner?.stop();
  }

  /** Reads a photo as if the user had chosen it, with a `scan` for each barcode. */
  async scanFile(file: Blob): Promise<Barcode[]> {
    const barcodes = await import('../decode.js')
      .then(({ decode }) => decode(file, { ...this.#settings(), region: undefined }))
      .catch((error) => this.#rethrow(error));
    this.#notify(barcodes.length ? undefined : 'not-found');
    for (const barcode of barcodes) this.#scanned(barcode);
    return barcodes;
  }

  connectedCallback(): void {
    // Later, so that a mount that is undone at once never opens the camera.
    queueMicrotask(() => {
      if (this.isConnected && this.hasAttribute('autostart')) this.start().catch(() => {});
    });
  }

  disconnectedCallback(): void {
    // Later, so that moving the element does not restart the camera.
    queueMicrotask(() => this.isConnected || this.stop());
  }

  attributeChangedCallback(_name: string, before: string | null, after: string | null): void {
    if (before === after || !this.#running) return;
    this.stop();
    this.start().catch(() => {});
  }

  get #running(): boolean {
    return (this.#scanner?.state ?? 'stopped') !== 'stopped';
  }

  #settings(): ScannerOptions {
    const attribute = (name: string) => this.getAttribute(name) || undefined;
    const { formats, camera, workerUrl, wasm } = this.#options;
    return {
      ...this.#options,
      formats: (attribute('formats')?.match(/[^\s,]+/g) as Format[] | undefined) ?? formats,
      camera: attribute('camera') ?? camera,
      workerUrl: attribute('worker-url') ?? workerUrl,
      wasm: attribute('wasm') ?? wasm,
    };
  }

  async #start(): Promise<void> {
    if (!this.#running) this.#scanner = this.#createScanner(this.#settings());
    await this.#scanner?.start();
  }

  #createScanner(options: ScannerOptions): Scanner {
    const scanner = new Scanner(this.#view.video, options);
    scanner.addEventListener('scan', ({ barcode }) => this.#scanned(barcode));
    scanner.addEventListener('error', ({ error }) => this.#report(error));
    scanner.addEventListener('frame', (frame) => this.#showFrame(scanner, frame));
    scanner.addEventListener('statechange', ({ state }) => {
      if (state === 'stopped') this.#cameras = [];
      if (state === 'scanning' && !options.stream) this.#offerCameras();
      this.#view.clearOutlines();
      this.#show(state === 'stopped' ? undefined : state);
      this.#render();
      this.#emit('statechange', { state });
    });
    scanner.addEventListener('camerachange', () => {
      // A camera that faces the user feels natural as a mirror.
      this.#view.showMirrored(!options.stream && scanner.camera?.facing !== 'environment');
      this.#render();
      this.#emit('camerachange', {});
    });
    return scanner;
  }

  async #offerCameras(): Promise<void> {
    const cameras = await listCameras().catch(() => []);
    if (this.#running) this.#cameras = cameras;
    this.#render();
  }

  #showFrame(scanner: Scanner, { barcodes, candidates, hint, decodeMs }: FrameEvent): void {
    this.#view.showOutlines(scanner, { barcodes, candidates });
    const [message, now] = [hint ?? 'scanning', performance.now()] as const;
    const pending = this.#pending;
    if (message !== pending.message) {
      this.#pending = { message, dueMs: Math.max(pending.dueMs, now + HINT_HOLD_MS) };
    } else if (now >= pending.dueMs) {
      this.#show(message);
    }
    this.#emit('frame', { barcodes, candidates, decodeMs, ...(hint && { hint }) });
  }

  #scanned(barcode: Barcode): void {
    if (this.hasAttribute('beep')) beep();
    if (this.hasAttribute('vibrate')) navigator.vibrate?.(VIBRATION_MS);
    const spoken = barcode.text.slice(0, SPOKEN_LENGTH);
    this.#view.announce(this.#strings.scanned.replace('{text}', () => spoken));
    this.#emit('scan', { barcode });
  }

  #report(cause: unknown): void {
    // Anything else is the failure of the import that reads photos.
    const error =
      cause instanceof QuietzoneError
        ? cause
        : new QuietzoneError('load-failed', `${cause}`, { cause });
    this.#notify(error.code in ENGLISH ? (error.code as Message) : 'failed');
    this.#emit('error', { error });
  }

  #rethrow(error: unknown): never {
    this.#report(error);
    throw error;
  }

  /** Only `scan` bubbles: a bubbling `error` would reach the window's error handlers. */
  #emit<Type extends keyof ScannerEventMap>(
    type: Type,
    fields: Omit<ScannerEventMap[Type], keyof Event>,
  ): void {
    const bubbles = type === 'scan';
    this.dispatchEvent(Object.assign(new Event(type, { bubbles, composed: bubbles }), fields));
  }

  #notify(message: Message | undefined): void {
    this.#pending = { dueMs: message ? performance.now() + NOTICE_MS : 0 };
    this.#show(message);
  }

  #show(message: Message | undefined): void {
    this.#message = message;
    this.#view.showStatus(message ? this.#strings[message] : '');
  }

  #render(): void {
    this.#view.showControls(this.#strings, this.#scanner, this.#cameras);
    this.#show(this.#message);
  }
}
