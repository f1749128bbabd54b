import { checkChoice } from '../../js/check.js';
import { invalidArgument, type QuietzoneError } from '../../js/error.js';
import type { Point } from '../../js/types.js';
import { Appearances } from './appearances.js';
import { applySettings, type Capabilities, controlsOf, type Settings } from './controls.js';
import { type Camera, type CameraChoice, cameraError, cameraOf, openCamera } from './devices.js';
import { playFrames } from './frame-clock.js';
import { FrameReader } from './frame-reader.js';
import { type CheckedOptions, checkCamera, checkScannerOptions } from './options.js';
import { toPreview } from './preview.js';
import type { Listenable, ScannerEventMap, ScannerOptions, ScannerState } from './types.js';

/** Some Android cameras report their torch and zoom only once they have run for a moment. */
const SETTLE_MS = 700;

/** What lasts from `start` to `stop`, however often the camera is reopened in between. */
interface Run {
  reader: FrameReader;
  listeners: AbortController;
}

type Fields<Type extends keyof ScannerEventMap> = Omit<ScannerEventMap[Type], keyof Event>;

/** Shows a camera in a video element, and reads the barcodes in front of it. */
export class Scanner extends EventTarget {
  declare addEventListener: Listenable<ScannerEventMap>['addEventListener'];
  declare removeEventListener: Listenable<ScannerEventMap>['removeEventListener'];

  readonly #video: HTMLVideoElement;
  readonly #options: CheckedOptions;
  #state: ScannerState = 'stopped';
  #paused = false;
  #choice: CameraChoice;
  #lastId: string | undefined;
  #settings: Settings = {};
  #run: Run | undefined;
  /** One opening of the camera. Aborting it releases the camera and the video element. */
  #session: AbortController | undefined;
  #connection = Promise.resolve();
  #track: MediaStreamTrack | undefined;

  constructor(video: HTMLVideoElement, options: ScannerOptions = {}) {
    super();
    if (video?.localName !== 'video') throw invalidArgument('video', 'a <video> element', video);
    this.#video = video;
    this.#options = checkScannerOptions(options);
    this.#choice = this.#options.camera;
  }

  get state(): ScannerState {
    return this.#state;
  }

  /** The camera that is open. */
  get camera(): Camera | undefined {
    return this.#track && cameraOf(this.#track);
  }

  get capabilities(): Capabilities {
    return controlsOf(this.#track);
  }

  get torch(): boolean {
    return this.#settings.torch ?? false;
  }

  get zoom(): number {
    return this.#settings.zoom ?? (this.#track?.getSettings() as Settings | undefined)?.zoom ?? 1;
  }

  /** Resolves once frames are being read, or once `stop` or a hidden page has cut that short. */
  start(): Promise<void> {
    if (!this.#run) {
      this.#run = this.#begin();
      this.#connect();
    }
    return this.#connection;
  }

  /** Releases the camera and the worker. It may be called at any time, and more than once. */
  stop(): void {
    this.#disconnect();
    this.#run?.listeners.abort();
    this.#run?.reader.close();
    this.#run = undefined;
    this.#paused = false;
    this.#settings = {};
    this.#enter('stopped');
  }

  /** Stops reading, but keeps the camera and the preview running. */
  pause(): void {
    if (!this.#run) return;
    this.#paused = true;
    this.#run.reader.cut();
    if (this.#state === 'scanning') this.#enter('paused');
  }

  /** An item that has stayed in view through the pause does not count again. */
  resume(): void {
    this.#paused = false;
    if (this.#state === 'paused') this.#enter('scanning');
  }

  /** Switches camera, or chooses the one for `start`. If it cannot be opened, the scanner stops. */
  async setCamera(camera: CameraChoice): Promise<void> {
    checkCamera(camera);
    if (this.#options.stream) throw invalidArgument('camera', 'left out with `stream`', camera);
    const before = this.#choice;
    this.#choice = camera;
    this.#lastId = undefined;
    this.#settings = {};
    if (!this.#run) return;
    await this.#connect().catch((error) => {
      this.#choice = before;
      throw error;
    });
  }

  async setTorch(on: boolean): Promise<void> {
    checkChoice('torch', on, [true, false]);
    if (this.capabilities.torch) await this.#adjust({ torch: on });
    else if (on) throw invalidArgument('torch', 'off, as capabilities.torch is false', on);
    else delete this.#settings.torch;
  }

  /** A value outside `capabilities.zoom` is taken as the nearest inside. */
  async setZoom(zoom: number): Promise<void> {
    const range = this.capabilities.zoom;
    if (!range || !Number.isFinite(zoom)) {
      throw invalidArgument('zoom', 'a number, for a camera with capabilities.zoom', zoom);
    }
    await this.#adjust({ zoom: Math.min(Math.max(zoom, range.min), range.max) });
  }

  /** Maps points of a frame to CSS pixels in the video element, through its fit and mirroring. */
  toPreview(points: readonly Point[]): Point[] {
    return toPreview(this.#video, points);
  }

  #emit<Type extends keyof ScannerEventMap>(type: Type, fields: Fields<Type>): void {
    this.dispatchEvent(Object.assign(new Event(type), fields));
  }

  #enter(state: ScannerState): void {
    if (state === this.#state) return;
    this.#state = state;
    this.#emit('statechange', { state });
  }

  #fail(error: QuietzoneError): void {
    this.stop();
    this.#emit('error', { error });
  }

  #begin(): Run {
    const appearances = new Appearances(this.#options.absenceMs);
    const reader = new FrameReader(this.#video, this.#options.reading, {
      onReport: (report, timeMs) => {
        // A listener may pause or stop. What is left of the frame then waits for a later one.
        for (const barcode of appearances.update(report, timeMs)) {
          this.#emit('scan', { barcode });
          if (this.#state !== 'scanning') return;
        }
        this.#emit('frame', report);
      },
      onFailure: (error) => this.#fail(error),
    });
    const listeners = new AbortController();
    const { signal } = listeners;
    const wake = () => this.#state === 'suspended' && this.#reconnect();
    document.addEventListener('visibilitychange', () => this.#reconnect(), { signal });
    navigator.mediaDevices?.addEventListener('devicechange', wake, { signal });
    return { reader, listeners };
  }

  #disconnect(): void {
    this.#session?.abort();
    this.#session = this.#track = undefined;
    this.#run?.reader.cut();
    this.#connection = Promise.resolve();
  }

  /** Opens the camera afresh, unless the page is hidden. `unasked`: no caller waits for this. */
  #connect(unasked = false): Promise<void> {
    this.#disconnect();
    const [run, session] = [this.#run, new AbortController()];
    if (run && !document.hidden) {
      this.#session = session;
      this.#connection = this.#open(run, session.signal).catch((error: QuietzoneError) => {
        // Whoever waits for a session that was replaced waits for its successor.
        if (session.signal.aborted) return this.#connection;
        if (unasked && error.code === 'no-camera' && !this.#options.stream) this.#suspend();
        else this.stop();
        if (unasked) this.#emit('error', { error });
        throw error;
      });
    }
    const connection = this.#connection;
    this.#enter(this.#session ? 'starting' : 'suspended');
    return connection;
  }

  #suspend(): void {
    this.#disconnect();
    this.#enter('suspended');
  }

  #reconnect(): void {
    this.#connect(true).catch(() => {});
  }

  async #acquire(signal: AbortSignal): Promise<MediaStreamTrack> {
    const { stream, constraints } = this.#options;
    if (!stream) {
      return openCamera({ choice: this.#choice, lastId: this.#lastId, constraints }, signal);
    }
    const track = stream.getVideoTracks().find(({ readyState }) => readyState === 'live');
    if (track) return track;
    throw cameraError('no-camera', 'the stream has no live video track');
  }

  async #open({ reader }: Run, signal: AbortSignal): Promise<void> {
    const playing = this.#acquire(signal).then((track) => this.#play(track, reader, signal));
    const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve));
    await Promise.race([Promise.all([playing, reader.load()]), aborted]);
    signal.throwIfAborted();
    this.#enter(this.#paused ? 'paused' : 'scanning');
    if (this.#state === 'scanning') reader.offer();
  }

  /** Resolves at a camera's first frame. A caller's stream may show nothing for as long as it likes. */
  #play(track: MediaStreamTrack, reader: FrameReader, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const own = !this.#options.stream;
    this.#track = track;
    this.#lastId = cameraOf(track).id;
    track.addEventListener('ended', () => this.#reconnect(), { signal });
    const playing = new Promise<void>((resolve, reject) => {
      const onFrame = () => {
        resolve();
        if (this.#state === 'scanning') reader.offer();
      };
      const onStall = () => {
        if (own && this.#state === 'starting') reject(cameraError('camera-busy'));
        // A track that its owner stops fires no event.
        else if (own || track.readyState === 'ended') this.#reconnect();
      };
      playFrames(this.#video, track, { onFrame, onStall }, signal);
      if (!own) resolve();
    });
    setTimeout(() => signal.aborted || this.#tune(track), SETTLE_MS);
    this.#tune(track);
    return playing;
  }

  /** Gives a newly opened camera its focus mode and the user's settings, as far as it takes them. */
  #tune(track: MediaStreamTrack): void {
    if (!this.#options.stream) applySettings(track, this.#settings).catch(() => {});
    this.#emit('camerachange', {});
  }

  async #adjust(change: Settings): Promise<void> {
    const before = this.#settings;
    const after = { ...before, ...change };
    this.#settings = after;
    try {
      await applySettings(this.#track as MediaStreamTrack, after);
    } catch (cause) {
      if (this.#settings === after) this.#settings = before;
      throw cameraError('camera-busy', cause);
    } finally {
      this.#emit('camerachange', {});
    }
  }
}
