// Finds the Global Trade Item Number that a symbol carries.
import type { Barcode } from './types.js';

/** GS1's predefined lengths, with the AI, by its first two digits. These need no separator. */
const FIXED_LENGTH = /^(?:00.{18}|0[1-3].{14}|04.{16}|1[1-9].{6}|20.{2}|3[1-6].{8}|41.{14})/;

/** The header of an ISO/IEC 15434 envelope whose first record holds Application Identifiers. */
const GS1_ENVELOPE = '[)>\x1e05\x1d';

/** GS1's modulo 10 check digit, for a key of any length. */
export function checkDigitOf(digits: string): string {
  const weigh = (total: number, digit: string, i: number) =>
    total + Number(digit) * (i % 2 ? 1 : 3);
  return String((10 - ([...digits].reverse().reduce(weigh, 0) % 10)) % 10);
}

/** UPC-E's last digit says where the zeros that it leaves out belong. */
function expandUpcE(text: string): string {
  const [start, last, check] = [text.slice(0, 6), text.charAt(6), text.charAt(7)];
  if (last <= '2') return `${start.slice(0, 3)}${last}0000${start.slice(3)}${check}`;
  if (last >= '5') return `${start}0000${last}${check}`;
  const split = Number(last) + 1;
  return `${start.slice(0, split)}00000${start.slice(split)}${check}`;
}

function fromElementString(text: string): string | undefined {
  for (let rest of text.split('\x1d')) {
    for (let element = FIXED_LENGTH.exec(rest); element; element = FIXED_LENGTH.exec(rest)) {
      if (rest.startsWith('01')) return element[0].slice(2);
      rest = rest.slice(element[0].length);
    }
  }
  return undefined;
}

function candidateOf({
  format,
  text,
  gs1,
}: Pick<Barcode, 'format' | 'text' | 'gs1'>): string | undefined {
  if (format === 'upc_e') return expandUpcE(text);
  if (format === 'ean_13' || format === 'ean_8' || format === 'upc_a') return text;
  if (format === 'itf') return text.length === 14 ? text : undefined;
  if (gs1) return fromElementString(text);
  if (text.startsWith(GS1_ENVELOPE)) return fromElementString(text.split('\x1e')[1] ?? '');
  // A GS1 Digital Link.
  return /^https?:\/\/[^?#\s]+?\/01\/(\d{12,14}|\d{8})(?:[/?#]|$)/i.exec(text)?.[1];
}

export function gtinOf(symbol: Pick<Barcode, 'format' | 'text' | 'gs1'>): string | undefined {
  const digits = candidateOf(symbol)?.padStart(14, '0') ?? '';
  return /^\d{14}$/.test(digits) && digits.endsWith(checkDigitOf(digits.slice(0, -1)))
    ? digits
    : undefined;
}
