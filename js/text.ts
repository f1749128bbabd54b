// Turns a payload's bytes into text.
import type { Format } from './formats.js';

export interface Payload {
  format: Format;
  bytes: Uint8Array;
  /** Where the character set changes. An ECI of -1 names none. */
  marks: { offset: number; eci: number }[];
}

const latin1 = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

function decodeSegment(bytes: Uint8Array, charset: string | undefined): string {
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

export function decodeText({ bytes }: Payload, charset: string | undefined): string {
  return decodeSegment(bytes, charset);
}
