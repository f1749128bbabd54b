// The `quietzone/camera` entry.
export type { Capabilities } from './controls.js';
export { type Camera, type CameraChoice, listCameras } from './devices.js';
export { Scanner } from './scanner.js';
export type * from './types.js';
