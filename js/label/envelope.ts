// Takes an ISO/IEC 15434 envelope apart: a header, records that each start with a format, a trailer.
import { type Problem, quote } from './input.js';

export const [EOT, GS, RS] = ['\x04', '\x1d', '\x1e'];
const HEADER = `[)>${RS}`;

/** Whole EDI and CII messages end themselves: they run to the end, with no trailers. */
const UNTERMINATED_FORMATS = ['02', '08'];
export const BINARY_FORMAT = '09';

export interface Envelope {
  /** `text` is all that stands between the format's two digits and the record's end. */
  records: { format: string; text: string }[];
  problems: Problem<'invalid-envelope' | 'truncated'>[];
}

/** Binary data may hold any byte, so its record says: file type, compression, length, data. */
function binaryLength(text: string): number {
  const header = text.split(GS, 4);
  const length = header[3] ?? '';
  return /^\d+$/.test(length) ? header.join(GS).length + GS.length + Number(length) : 0;
}

/** Undefined where the text has no envelope's header. */
export function splitEnvelope(message: string): Envelope | undefined {
  if (!message.startsWith(HEADER)) return undefined;
  const records: Envelope['records'] = [];
  const endWith = (code: 'invalid-envelope' | 'truncated', message: string): Envelope => ({
    records,
    problems: [{ code, message }],
  });

  let rest = message.slice(HEADER.length);
  while (/^\d\d/.test(rest)) {
    const [format, text] = [rest.slice(0, 2), rest.slice(2)];
    const end = text.indexOf(RS, format === BINARY_FORMAT ? binaryLength(text) : 0);
    if (UNTERMINATED_FORMATS.includes(format)) {
      return { records: [...records, { format, text }], problems: [] };
    }
    if (end < 0) {
      records.push({ format, text: text.endsWith(EOT) ? text.slice(0, -1) : text });
      return endWith('truncated', `Format ${format} has no RS at its end.`);
    }
    records.push({ format, text: text.slice(0, end) });
    rest = text.slice(end + 1);
  }
  if (rest === '') return endWith('truncated', 'The message has no EOT at its end.');
  // What follows the trailer is padding: label printers fill a MaxiCode up.
  if (rest.startsWith(EOT) && records.length > 0) return { records, problems: [] };
  return endWith('invalid-envelope', `${quote(rest)} does not start with a format's two digits.`);
}
