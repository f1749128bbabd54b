// The `quietzone/polyfill/auto` entry: importing it installs the polyfill.
import { install, type BarcodeDetector as Polyfill } from './index.js';

export * from './index.js';

declare global {
  type BarcodeDetector = Polyfill;
  var BarcodeDetector: typeof Polyfill;
}

install();
