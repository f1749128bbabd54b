import { Decoder } from '../decoder.js';
import { checkOptions } from '../options.js';
import type { Barcode, DecodeOptions, Pixels } from '../types.js';
import { type FileSource, isFileSource, readFile } from './file.js';
import { pixelsOf } from './image.js';

/** Raw pixels, or an image file as bytes, a `Blob`, a path or a `file:` URL. */
export type Source = Pixels | FileSource;

/** As many as Node's thread pool decodes at once. More would only hold memory and open files. */
const MAX_OPEN_FILES = 4;

let openFiles = 0;
const waiting: (() => void)[] = [];

async function inTurn<T>(task: () => Promise<T>): Promise<T> {
  if (openFiles < MAX_OPEN_FILES) openFiles++;
  else await new Promise<void>((start) => waiting.push(start));
  try {
    return await task();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else openFiles--;
  }
}

let shared: Decoder | undefined;

/** Reads every barcode in a picture. None found is `[]`. */
export async function decode(source: Source, options?: DecodeOptions): Promise<Barcode[]> {
  const checked = checkOptions(options);
  const isFile = isFileSource(source);
  shared ??= await Decoder.create();
  const decoder = shared;
  if (!isFile) return decoder.decode(source, checked);
  return inTurn(async () => decoder.decode(await pixelsOf(await readFile(source)), checked));
}
