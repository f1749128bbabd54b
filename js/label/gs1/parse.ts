import { gtinOf } from '../../gtin.js';
import { type DateOptions, todayOf } from '../dates.js';
import { splitEnvelope } from '../envelope.js';
import { type LabelInput, textOf } from '../input.js';
import { isWebAddress, splitDigitalLink } from './digital-link.js';
import { readElement } from './element.js';
import { pairingProblems, repeatProblems } from './pairing.js';
import { isBracketed, splitBracketed, splitEncoded } from './split.js';
import type { Gs1Data, Split } from './types.js';

/** The symbology identifiers of GS1 data, which a keyboard scanner may send first. */
const GS1_IDENTIFIER = /^\](?:C1|e0|d2|Q3|J1|z1)/;

/** The ISO/IEC 15434 format that holds Application Identifiers. */
const GS1_FORMAT = '05';

const notGs1 = (message: string): Split => ({
  pairs: [],
  problems: [{ code: 'not-gs1', message }],
});

/** Text that says by its own form that it is GS1 data. */
function splitSelfDescribed(text: string): Split | undefined {
  if (isWebAddress(text)) return splitDigitalLink(text);
  const records = splitEnvelope(text)?.records.filter(({ format }) => format === GS1_FORMAT);
  return records?.length ? splitEncoded(records.map((record) => record.text).join('')) : undefined;
}

function splitText(text: string): Split {
  if (isBracketed(text)) return splitBracketed(text);
  return splitSelfDescribed(text) ?? splitEncoded(text.replace(GS1_IDENTIFIER, ''));
}

function splitSymbol(symbol: Exclude<LabelInput, string>): Split {
  const described = splitSelfDescribed(symbol.text);
  if (described) return described;
  const gtin = gtinOf({ ...symbol, gs1: false });
  if (gtin) return { pairs: [{ ai: '01', value: gtin }], problems: [] };
  if (symbol.gs1) return splitEncoded(symbol.text);
  return notGs1('The symbol is not marked as GS1 data: it has no leading FNC1.');
}

/** All but the rules on pairs, which may span several symbols. */
export function readGs1(input: LabelInput, today: string): Omit<Gs1Data, 'hri'> {
  const text = textOf(input);
  const split = typeof input === 'string' ? splitText(text) : splitSymbol(input);
  const isEmpty = split.pairs.length + split.problems.length === 0;
  const { pairs, problems } = isEmpty ? notGs1('There is no data.') : split;
  const results = pairs.map((pair) => readElement(pair, today));
  const elements = results.flatMap(({ element }) => element ?? []);
  const faults = results.flatMap(({ problem }) => problem ?? []);
  return { elements, problems: [...problems, ...faults, ...repeatProblems(elements)] };
}

/**
 * Reads GS1 data from a symbol, encoded text, bracketed text or a Digital Link URI. Bad data comes
 * back as `problems`, with whatever did parse. `today` sets the century of two-digit years.
 */
export function parseGs1(input: LabelInput, options: DateOptions = {}): Gs1Data {
  // `barcodes.map(parseGs1)` passes an index here.
  const today = todayOf(typeof options === 'number' ? {} : options);
  const { elements, problems } = readGs1(input, today);
  return {
    elements,
    hri: elements.map(({ ai, value }) => `(${ai})${value}`).join(''),
    problems: [...problems, ...pairingProblems(elements)],
  };
}
