// Reads a `qz_quality` from the module's memory.
import type { StructReader } from './struct-reader.js';
import type { Barcode, PrintQuality } from './types.js';

/** In the order of `qz_parameter` in the C core. */
const PARAMETERS = [
  'decode',
  'minimumReflectance',
  'symbolContrast',
  'minimumEdgeContrast',
  'modulation',
  'defects',
  'decodability',
  'quietZones',
  'fixedPatternDamage',
  'axialNonuniformity',
  'gridNonuniformity',
  'unusedErrorCorrection',
  'printGrowth',
];

/** Drops the noise that widening a float leaves in the last digits. */
const tidy = (value: number): number => Math.round(value * 1e4) / 1e4;

export function readQuality(fields: StructReader): Pick<Barcode, 'quality' | 'ungraded'> {
  const tooFewPixels = fields.int() !== 0;
  const quality: PrintQuality = {
    standard: fields.int() === 15416 ? 'ISO/IEC 15416' : 'ISO/IEC 15415',
    grade: tidy(fields.float()),
    pixelsPerModule: tidy(fields.float()),
    parameters: Object.fromEntries(
      fields.list((measure) => [
        PARAMETERS[measure.int()],
        { value: tidy(measure.float()), grade: tidy(measure.float()) },
      ]),
    ),
  };
  if (tooFewPixels) {
    const message = `${quality.pixelsPerModule.toFixed(1)} pixels a module are too few to grade. Move closer.`;
    return { ungraded: { code: 'too-few-pixels', message } };
  }
  const [cells, columns, rows] = [fields.pointer(), fields.int(), fields.int()];
  if (cells && columns * rows > 0) {
    const values = Array.from({ length: columns * rows }, () => tidy(cells.float()));
    quality.map = { columns, rows, values };
  }
  return { quality };
}
