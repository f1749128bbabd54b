// Reads Windows and OS/2 bitmaps, which sharp does not.
import type { FileHeader } from '../file-header.js';
import type { Pixels } from '../types.js';

const [PLAIN, RLE8, RLE4, MASKS, ALPHA_MASKS] = [0, 1, 2, 3, 6];
/** The bits a pixel that each compression method allows. */
const DEPTHS: Record<number, number[]> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [MASKS]: [16, 32],
  [ALPHA_MASKS]: [16, 32],
};
const FILE_HEADER_BYTES = 14;
const MASKS_OFFSET = 54;

interface Bitmap extends FileHeader {
  file: DataView;
  headerBytes: number;
  isOs2: boolean;
  bits: number;
  compression: number;
  /** Where the pixels start. */
  start: number;
}

/** Takes a pixel's stored value. Rows count in the file's order. */
type Plot = (x: number, row: number, value: number) => void;
/** Writes the colour of a stored value as RGBA. */
type Paint = (value: number, rgba: Uint8Array, at: number) => void;

function describe(bytes: Uint8Array, header: FileHeader): Bitmap {
  const file = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const headerBytes = file.getUint32(FILE_HEADER_BYTES, true);
  const isOs2 = headerBytes === 12;
  const bits = file.getUint16(isOs2 ? 24 : 28, true);
  const compression = isOs2 ? PLAIN : file.getUint32(30, true);
  if (!DEPTHS[compression]?.includes(bits)) {
    throw new Error(`compression ${compression} at ${bits} bits a pixel`);
  }
  return {
    ...header,
    file,
    headerBytes,
    isOs2,
    bits,
    compression,
    start: file.getUint32(10, true),
  };
}

function paintFromPalette({ file, headerBytes, isOs2 }: Bitmap): Paint {
  return (index, rgba, at) => {
    const entry = FILE_HEADER_BYTES + headerBytes + index * (isOs2 ? 3 : 4);
    for (let i = 0; i < 3; i++) rgba[at + i] = file.getUint8(entry + 2 - i);
    rgba[at + 3] = 255;
  };
}

/** Red, green, blue and alpha. */
function masksOf({ file, headerBytes, bits, compression }: Bitmap): number[] {
  if (compression === PLAIN)
    return bits === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0];
  const count = compression === ALPHA_MASKS || headerBytes >= 56 ? 4 : 3;
  return [0, 1, 2, 3].map((i) => (i < count ? file.getUint32(MASKS_OFFSET + 4 * i, true) : 0));
}

function paintFromMasks(bitmap: Bitmap): Paint {
  const masks = masksOf(bitmap);
  return (value, rgba, at) => {
    let channel = at;
    for (const mask of masks) rgba[channel++] = mask ? (255 * ((value & mask) >>> 0)) / mask : 255;
  };
}

/** The value of pixel `x` in the run of pixels that starts at `offset`. */
function valueAt({ file, bits }: Bitmap, offset: number, x: number): number {
  const at = offset + ((x * bits) >> 3);
  if (bits === 32) return file.getUint32(at, true);
  if (bits === 24) return file.getUint16(at, true) | (file.getUint8(at + 2) << 16);
  if (bits === 16) return file.getUint16(at, true);
  return (file.getUint8(at) >> (8 - bits - ((x * bits) & 7))) & ((1 << bits) - 1);
}

function readRows(bitmap: Bitmap, plot: Plot): void {
  const { width, height, bits, start } = bitmap;
  const stride = 4 * Math.ceil((width * bits) / 32);
  for (let row = 0; row < height; row++) {
    for (let x = 0; x < width; x++) plot(x, row, valueAt(bitmap, start + row * stride, x));
  }
}

function readRuns(bitmap: Bitmap, plot: Plot): void {
  const { file, width, height, bits } = bitmap;
  const [END_OF_ROW, END_OF_PICTURE, JUMP] = [0, 1, 2];
  for (let at = bitmap.start, x = 0, row = 0; row < height; at += 2) {
    const [count, code] = [file.getUint8(at), file.getUint8(at + 1)];
    if (count > 0) {
      for (let i = 0; i < count && x < width; i++)
        plot(x++, row, valueAt(bitmap, at + 1, i % (8 / bits)));
    } else if (code === END_OF_PICTURE) {
      return;
    } else if (code === END_OF_ROW) {
      [x, row] = [0, row + 1];
    } else if (code === JUMP) {
      at += 2;
      [x, row] = [x + file.getUint8(at), row + file.getUint8(at + 1)];
    } else {
      for (let i = 0; i < code && x < width; i++) plot(x++, row, valueAt(bitmap, at + 2, i));
      at += 2 * Math.ceil((code * bits) / 16);
    }
  }
}

/** Pixels that a run-length file skips stay transparent. */
export function decodeBmp(bytes: Uint8Array, header: FileHeader): Pixels {
  const bitmap = describe(bytes, header);
  const { file, width, height, isOs2, bits, compression } = bitmap;
  const topDown = !isOs2 && file.getInt32(22, true) < 0;
  const paint = bits <= 8 ? paintFromPalette(bitmap) : paintFromMasks(bitmap);
  const data = new Uint8Array(4 * width * height);
  const read = compression === RLE8 || compression === RLE4 ? readRuns : readRows;
  read(bitmap, (x, row, value) => {
    paint(value, data, 4 * ((topDown ? row : height - 1 - row) * width + x));
  });
  return { data, width, height };
}
