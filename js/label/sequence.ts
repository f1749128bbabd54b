// Joins a message that spans several symbols (structured append, Macro PDF417).
import { checkInteger, checkObject } from '../check.js';
import { invalidArgument } from '../error.js';
import type { Barcode, Sequence } from '../types.js';
import { checkBarcodes, type Problem, quote } from './input.js';

export interface JoinedSequence {
  /** Every part is there and none is in doubt. Only then are there `text` and `bytes`. */
  complete: boolean;
  text?: string;
  bytes?: Uint8Array;
  /** How many parts the message has; 0 where no part so far says. */
  count: number;
  /** The parts known to be missing, by `sequence.index`: from 0. */
  missing: number[];
  problems: Problem<'no-sequence' | 'mixed-sequences' | 'conflicting-parts' | 'missing-parts'>[];
}

type Piece = Pick<Barcode, 'format' | 'text' | 'bytes' | 'sequence'>;
type Part = Piece & { sequence: Sequence };

/** Macro PDF417 allows the most. */
const MAX_PARTS = 99_999;

/** A message names this many missing parts at most. */
const MAX_NAMED_PARTS = 16;

function partsOf(barcodes: readonly Piece[]): Part[] {
  checkBarcodes(barcodes);
  return barcodes.filter((barcode, i): barcode is Part => {
    if (!barcode.sequence) return false;
    for (const key of ['index', 'count'] as const) {
      const [name, value] = [`barcodes[${i}].sequence.${key}`, barcode.sequence[key]];
      checkInteger(name, value, 0);
      if (value > MAX_PARTS) throw invalidArgument(name, `at most ${MAX_PARTS}`, value);
    }
    if (ArrayBuffer.isView(barcode.bytes)) return true;
    throw invalidArgument(`barcodes[${i}].bytes`, 'a Uint8Array', barcode.bytes);
  });
}

const failure = (code: JoinedSequence['problems'][number]['code'], message: string) => ({
  complete: false,
  count: 0,
  missing: [],
  problems: [{ code, message }],
});

function missingMessage(missing: number[], count: number): string {
  const numbers = missing.slice(0, MAX_NAMED_PARTS).map((index) => index + 1);
  const named = numbers.join(', ') + (missing.length > numbers.length ? ', …' : '');
  if (count > 0) return `Missing: part ${named} of ${count}.`;
  return `Missing: ${named && `part ${named} and `}the last part, which gives the count.`;
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decoderFor(charset: string): (bytes: Uint8Array) => string {
  try {
    const decoder = new TextDecoder(charset, { ignoreBOM: true });
    return (bytes) => decoder.decode(bytes);
  } catch {
    throw invalidArgument('charset', 'a label that TextDecoder knows', charset);
  }
}

function join(parts: Part[], decode?: (bytes: Uint8Array) => string) {
  const bytes = Uint8Array.from(parts.flatMap((part) => [...part.bytes]));
  // An encoder may cut a character in two, and then neither part's own text is right.
  const isCut = parts.some((part) => asUtf8(part.bytes) === undefined);
  const whole = decode?.(bytes) ?? (isCut ? asUtf8(bytes) : undefined);
  return { bytes, text: whole ?? parts.map((part) => part.text).join('') };
}

/**
 * Joins the parts of one message, given in any order. Repeats, and symbols that are part of no
 * sequence, are passed over. `charset` decodes the joined bytes in place of the parts' own text.
 */
export function joinSequence(
  barcodes: readonly Piece[],
  options: { charset?: string | undefined } = {},
): JoinedSequence {
  checkObject('options', options);
  const decode = options.charset === undefined ? undefined : decoderFor(options.charset);
  const parts = partsOf(barcodes);
  if (parts.length === 0) return failure('no-sequence', 'No symbol is part of a sequence.');

  const names = new Set(parts.map((part) => `${part.format} ${quote(String(part.sequence.id))}`));
  const ids = new Set(parts.map((part) => part.sequence.id));
  const counts = new Set(parts.map((part) => part.sequence.count).filter(Boolean));
  if (names.size > 1 || ids.size > 1 || counts.size > 1) {
    const message = `The symbols belong to several sequences: ${[...names].join(', ')}.`;
    return failure('mixed-sequences', `${message} Join each by itself.`);
  }

  const [count = 0] = counts;
  const ordered: Part[] = [];
  for (const part of parts) {
    const { index } = part.sequence;
    const differs = ordered[index] && ordered[index].bytes.join() !== part.bytes.join();
    if (differs)
      return failure('conflicting-parts', `Two different symbols are part ${index + 1}.`);
    if (count > 0 && index >= count) {
      return failure('conflicting-parts', `A symbol is part ${index + 1} of only ${count}.`);
    }
    ordered[index] = part;
  }
  const missing = [...Array(count || ordered.length).keys()].filter((index) => !ordered[index]);
  if (count === 0 || missing.length > 0) {
    return { ...failure('missing-parts', missingMessage(missing, count)), count, missing };
  }
  return { complete: true, ...join(ordered, decode), count, missing, problems: [] };
}
