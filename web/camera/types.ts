import type { QuietzoneError } from '../../js/error.js';
import type { Barcode, DecodeOptions, FrameReport } from '../../js/types.js';
import type { Assets } from '../worker/spawn.js';
import type { CameraChoice } from './devices.js';

export interface ScannerOptions extends DecodeOptions, Assets {
  /** Default: `environment`, the rear camera that can focus. */
  camera?: CameraChoice | undefined;
  /** Added to the request for the camera. Default: 1280 × 720, or the nearest that it has. */
  constraints?: MediaTrackConstraints | undefined;
  /** Scanned in place of a camera. It stays the caller's: the scanner never stops its tracks. */
  stream?: MediaStream | undefined;
  /** How long a symbol must be out of view before it counts again. Default: 800. */
  absenceMs?: number | undefined;
}

/** `suspended`: the page is hidden or the camera unplugged, and scanning resumes by itself. */
export type ScannerState = 'stopped' | 'starting' | 'scanning' | 'paused' | 'suspended';

export interface ScanEvent extends Event {
  readonly barcode: Barcode;
}

export interface FrameEvent extends Event, Readonly<FrameReport> {
  /** The worker's time for this frame, from copying its pixels to the result. */
  readonly decodeMs: number;
}

export interface StateChangeEvent extends Event {
  readonly state: ScannerState;
}

export interface ScannerErrorEvent extends Event {
  readonly error: QuietzoneError;
}

export interface ScannerEventMap {
  /** Once each time a symbol comes into view. */
  scan: ScanEvent;
  /** For each frame that was decoded. */
  frame: FrameEvent;
  statechange: StateChangeEvent;
  /** `camera`, `capabilities`, `torch` or `zoom` may have changed. */
  camerachange: Event;
  /** A failure after `start` has resolved. */
  error: ScannerErrorEvent;
}

/** Gives `addEventListener` and `removeEventListener` the types of a map of events. */
export interface Listenable<Events> {
  addEventListener: Listen<Events, AddEventListenerOptions>;
  removeEventListener: Listen<Events, EventListenerOptions>;
}

type Listen<Events, Options> = {
  <Type extends keyof Events>(
    type: Type,
    listener: (event: Events[Type]) => unknown,
    options?: boolean | Options,
  ): void;
  (
    type: string,
    listener: EventListenerOrEventListenerObject | null,
    options?: boolean | Options,
  ): void;
};
