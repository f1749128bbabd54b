import { checkObject } from '../../js/check.js';
import { invalidArgument } from '../../js/error.js';
import { checkOptions } from '../../js/options.js';
import type { ScannerOptions } from './types.js';

/** Longer than a hand's shake blurs a symbol, and shorter than it takes to show the next item. */
const ABSENCE_MS = 800;

export function checkCamera(camera: unknown): void {
  if (typeof camera !== 'string' || !camera) {
    throw invalidArgument('camera', '"environment", "user" or an id from listCameras()', camera);
  }
}

export type CheckedOptions = ReturnType<typeof checkScannerOptions>;

export function checkScannerOptions(options: ScannerOptions) {
  const decoding = checkOptions(options);
  const { camera = 'environment', absenceMs = ABSENCE_MS, constraints = {} } = options;
  const { stream, workerUrl, wasm } = options;
  checkCamera(camera);
  checkObject('constraints', constraints);
  if (typeof absenceMs !== 'number' || !(absenceMs >= 0)) {
    throw invalidArgument('absenceMs', 'a number, at least 0', absenceMs);
  }
  if (stream !== undefined && !stream?.getVideoTracks) {
    throw invalidArgument('stream', 'a MediaStream', stream);
  }
  return { camera, absenceMs, constraints, stream, reading: { ...decoding, workerUrl, wasm } };
}
