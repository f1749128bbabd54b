// What one symbol of a label says, as named fields.
import type { Barcode } from '../types.js';
import { parseCarrierMessage } from './carrier.js';
import { definitionOf, nameOfAi } from './gs1/dictionary.js';
import { readGs1 } from './gs1/parse.js';
import type { Gs1Element } from './gs1/types.js';
import type { Problem } from './input.js';
import { wholeMatch } from './spec.js';

export interface Content {
  /** The symbol's place in the caller's array. */
  index: number;
  barcode: Barcode;
  /** By AI, `Shipment` key, or the name of a group in a pattern. */
  fields: Map<string, string>;
  /** Undefined unless the symbol holds GS1 data. */
  gs1: { elements: Gs1Element[]; problems: Problem[] } | undefined;
  /** Undefined unless the symbol holds a carrier message. */
  carrier: { problems: Problem[] } | undefined;
}

/** 1Z, the shipper, the service, and the parcel with a check digit. */
const UPS_NUMBER = /^1Z([\dA-Z]{6})[\dA-Z]{2}(\d{8})$/;

export function contentOf(barcode: Barcode, index: number, today: string): Content {
  const gs1 = readGs1(barcode, today);
  const carrier = parseCarrierMessage(barcode);
  const isGs1 = barcode.gs1 || !gs1.problems.some(({ code }) => code === 'not-gs1');
  const isCarrier = !carrier.problems.some(({ code }) => code === 'not-carrier-message');
  const fields = new Map(Object.entries(carrier.shipment));
  for (const { ai, value } of gs1.elements) fields.set(ai, value);
  const [trackingNumber, shipperId = ''] = UPS_NUMBER.exec(barcode.text) ?? [];
  if (trackingNumber) fields.set('trackingNumber', trackingNumber).set('shipperId', shipperId);
  return {
    index,
    barcode,
    fields,
    gs1: isGs1 ? gs1 : undefined,
    carrier: isCarrier ? carrier : undefined,
  };
}

/** The content with the named groups of a pattern as further fields. */
export function withGroups(content: Content, pattern: string | undefined): Content {
  if (pattern === undefined) return content;
  const groups = Object.entries(wholeMatch(pattern).exec(content.barcode.text)?.groups ?? {});
  const matched = groups.filter(([, value]) => value !== undefined);
  return { ...content, fields: new Map([...content.fields, ...matched]) };
}

export const nameOfField = (key: string): string => (definitionOf(key) ? nameOfAi(key) : key);

/** Equal, or a UPS tracking number and the short form that a MaxiCode has room for. */
export function valuesAgree(key: string, a: string, b: string): boolean {
  const short = (value: string) => value.replace(UPS_NUMBER, '1Z$2');
  return a === b || (key === 'trackingNumber' && (short(a) === b || short(b) === a));
}
