// The PDF417 on North American driving licences and identity cards (AAMVA DL/ID card design).
import { fromYyyymmdd } from './dates.js';
import { type LabelInput, type Problem, quote, textOf } from './input.js';

/** What the card says. Nothing in the symbol proves that the card is genuine. */
export interface AamvaDocument {
  /** The Issuer Identification Number of the state or province. */
  issuerId?: string;
  /** The edition of the AAMVA standard. */
  version?: number;
  /** `DL` for a licence, `ID` for an identity card, `EN` for an enhanced licence. */
  documentType?: string;
  documentNumber?: string;
  familyName?: string;
  firstName?: string;
  middleNames?: string;
  nameSuffix?: string;
  /** `YYYY-MM-DD`, as are the other dates. */
  birthDate?: string;
  issueDate?: string;
  expiryDate?: string;
  sex?: 'male' | 'female' | 'unspecified';
  street?: string;
  street2?: string;
  city?: string;
  state?: string;
  postalCode?: string;
  country?: string;
  /** Every element as encoded, by its three-letter identifier; the issuer's own start with `Z`. */
  elements: Record<string, string>;
  problems: Problem<'not-aamva' | 'truncated' | 'missing-field' | 'invalid-field'>[];
}

type Elements = AamvaDocument['elements'];
type Problems = AamvaDocument['problems'];

// Issuers and scanners garble the control characters after the "@", so any few will do.
const HEADER = /^@?[^A-Z]{0,6}(?:ANSI ?|AAMVA)(\d{6})(\d\d)\d{2,4}((?:[A-Z]{2}\d{8})+)/;

/** What issuers write in a mandatory element that has no value. */
const PLACEHOLDER = /^(?:NONE|unavl|unavail)$/i;

const SEXES = new Map<string | undefined, AamvaDocument['sex']>([
  ['1', 'male'],
  ['M', 'male'],
  ['2', 'female'],
  ['F', 'female'],
  ['9', 'unspecified'],
  ['X', 'unspecified'],
]);

/** By separators alone, since the offsets and lengths in many cards' headers are wrong. */
function readElements(body: string, subfileTypes: string[], problems: Problems): Elements {
  const elements: Elements = {};
  const unopened = new Set(subfileTypes);
  for (const whole of body.split(/[\r\n]/)) {
    // A subfile's type stands before its first element, and that starts with D or with the type.
    const type = /^(DL|ID|EN)(?=D[A-Z]{2}|\s*$)|^(Z[A-Z])(?=\2|\s*$)/.exec(whole)?.[0] ?? '';
    const line = (unopened.delete(type) ? whole.slice(2) : whole).trim();
    if (/^[A-Z]{2}[A-Z\d]/.test(line)) elements[line.slice(0, 3)] ??= line.slice(3).trim();
    else if (line)
      problems.push({ code: 'invalid-field', message: `${quote(line)} is no element.` });
  }
  for (const type of unopened) {
    const prefix = type.startsWith('Z') ? type : 'D';
    if (Object.keys(elements).some((id) => id.startsWith(prefix))) continue;
    problems.push({
      code: 'truncated',
      message: `The header lists a subfile ${type} that is missing.`,
    });
  }
  return elements;
}

/** The United States put the year last and Canada first. No month is 19 or 20, so digits tell. */
function readDate(id: string, digits: string | undefined, problems: Problems): string | undefined {
  if (digits === undefined) return undefined;
  const yearFirst = /^(?:19|2\d)/.test(digits);
  const date = fromYyyymmdd(yearFirst ? digits : digits.slice(4) + digits.slice(0, 4));
  if (!date)
    problems.push({ code: 'invalid-field', message: `${id} is no date: ${quote(digits)}.` });
  return date;
}

/** Version 1 may have the whole name in DAA; versions 2 and 3 have the given names in DCT. */
function readNames(get: (id: string) => string | undefined) {
  const listed = (text?: string) => text?.split(/[,$]/).map((name) => name.trim()) ?? [];
  const [family, ...others] = listed(get('DAA'));
  const [first, ...middle] = get('DCT') ? listed(get('DCT')) : others;
  return {
    familyName: get('DCS') ?? get('DAB') ?? (others.length > 0 ? family : undefined),
    firstName: get('DAC') ?? first,
    middleNames: get('DAD') ?? middle.join(' ').trim(),
    nameSuffix: get('DCU') ?? get('DAE'),
  };
}

/** A ZIP code is padded with zeros where its last four digits are not known. */
const tidyZip = (code?: string): string | undefined =>
  code?.replace(/^(\d{5})-?(\d{4})(?:00)?$/, '$1-$2').replace(/-0000$/, '');

/** Reads a card's data. Bad data comes back as `problems`, with whatever did parse. */
export function parseAamva(input: LabelInput): AamvaDocument {
  const text = textOf(input);
  const [header, issuerId, version, directory = ''] = HEADER.exec(text) ?? [];
  if (!header) {
    const message = 'The text does not start with an AAMVA header: "@", "ANSI" and an issuer.';
    return { elements: {}, problems: [{ code: 'not-aamva', message }] };
  }
  const problems: Problems = [];
  const subfileTypes = directory.match(/[A-Z]{2}/g) ?? [];
  const elements = readElements(text.slice(header.length), subfileTypes, problems);
  const get = (id: string) => elements[id]?.replace(PLACEHOLDER, '') || undefined;
  const fields = {
    issuerId,
    documentType: subfileTypes.find((type) => !type.startsWith('Z')),
    documentNumber: get('DAQ'),
    ...readNames(get),
    birthDate: readDate('DBB', get('DBB'), problems),
    issueDate: readDate('DBD', get('DBD'), problems),
    expiryDate: readDate('DBA', get('DBA'), problems),
    sex: SEXES.get(get('DBC')),
    street: get('DAG'),
    street2: get('DAH'),
    city: get('DAI'),
    state: get('DAJ'),
    postalCode: tidyZip(get('DAK')),
    country: get('DCG'),
  };
  for (const id of ['DAQ', 'DBB', 'DBA'].filter((id) => !get(id))) {
    problems.push({ code: 'missing-field', message: `The mandatory element ${id} is missing.` });
  }
  const present = Object.fromEntries(Object.entries(fields).filter(([, value]) => value));
  return { ...present, version: Number(version), elements, problems };
}
