// The label spec: its types, and the checks that name a faulty field. schema/ has its JSON Schema.
import { checkChoice, checkInteger, checkList, checkObject } from '../check.js';
import { invalidArgument, messageOf, QuietzoneError } from '../error.js';
import { type Format, formats } from '../formats.js';
import { SHIPMENT_FIELDS } from './carrier.js';
import { definitionOf } from './gs1/dictionary.js';
import { quote } from './input.js';

/** `true` for any value, a string for just that value, or a pattern for the whole value. */
export type FieldRule = true | string | { pattern: string };

/** One symbol that the label should have. */
export interface SymbolRule {
  /** Starts the names of its checks. Default: `Symbol 1`, and so on. */
  name?: string;
  /** Default: any. */
  format?: Format | readonly Format[];
  /** Whether it must, or must not, hold GS1 data. */
  gs1?: boolean;
  text?: string;
  /** A regular expression for the whole text. Its named groups become fields of the symbol. */
  pattern?: string;
  /** By AI, `Shipment` key, or the name of a group in `pattern`. */
  fields?: Readonly<Record<string, FieldRule>>;
  /** Takes the place of the label's `minGrade`. 0 lets the symbol go ungraded. */
  minGrade?: number;
  /** The label may lack it. Default: false. */
  optional?: boolean;
}

export interface LabelSpec {
  $schema?: string;
  /** Of the spec's format. */
  version: 1;
  name?: string;
  symbols: readonly SymbolRule[];
  /** Whether the label may have symbols that `symbols` does not list. Default: false. */
  allowOtherSymbols?: boolean;
  /** Fields that some symbol must carry, whichever it is. */
  fields?: Readonly<Record<string, FieldRule>>;
  /** Fields that two or more symbols must carry, all with one value, such as `01` or `00`. */
  same?: readonly string[];
  /** The least number of days from today to the expiry or best-before date. */
  minShelfLifeDays?: number;
  /** The least estimated print quality of each listed symbol, from 0 to 4. */
  minGrade?: number;
}

const VERSION = 1;

type Check = (name: string, value: unknown) => void;

const fault = (message: string, cause?: unknown) =>
  new QuietzoneError('invalid-argument', message, cause ? { cause } : undefined);

export const wholeMatch = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, 'su');

const checkString: Check = (name, value) => {
  if (typeof value !== 'string') throw invalidArgument(name, 'a string', value);
};

const checkBoolean: Check = (name, value) => checkChoice(name, value, [true, false]);

const checkGrade: Check = (name, value) => {
  if (typeof value !== 'number' || !(value >= 0 && value <= 4)) {
    throw invalidArgument(name, 'a number from 0 to 4', value);
  }
};

const checkPattern: Check = (name, value) => {
  checkString(name, value);
  try {
    // By itself, since a stray bracket could pair up with those of `wholeMatch`.
    new RegExp(value as string, 'su');
  } catch (cause) {
    throw fault(`${name} must be a regular expression. ${messageOf(cause)}.`, cause);
  }
};

const listOf =
  (checkItem: Check): Check =>
  (name, value) => {
    checkList(name, value);
    for (const [i, item] of value.entries()) checkItem(`${name}[${i}]`, item);
  };

/** Refuses keys that it does not know: a misspelt rule would otherwise pass every label. */
const objectOf =
  (checks: Record<string, Check>, required?: string): Check =>
  (name, value) => {
    checkObject(name, value);
    const known = Object.keys(checks);
    const stray = Object.keys(value).find((key) => !known.includes(key));
    if (stray !== undefined) {
      throw fault(`${name} has an unknown field ${quote(stray)}. It takes ${known.join(', ')}.`);
    }
    for (const [key, check] of Object.entries(checks)) {
      const item = (value as Record<string, unknown>)[key];
      if (item !== undefined || key === required) check(`${name}.${key}`, item);
    }
  };

const checkFormat: Check = (name, value) => checkChoice(name, value, formats);

const checkFields: Check = (name, value) => {
  checkObject(name, value);
  for (const [key, rule] of Object.entries(value)) {
    const path = `${name}[${quote(key)}]`;
    if (rule === true || typeof rule === 'string') continue;
    if (typeof rule !== 'object')
      throw invalidArgument(path, 'true, a string or { pattern }', rule);
    objectOf({ pattern: checkPattern }, 'pattern')(path, rule);
  }
};

const checkSymbol = objectOf({
  name: checkString,
  format: (name, value) => (Array.isArray(value) ? listOf(checkFormat) : checkFormat)(name, value),
  gs1: checkBoolean,
  text: checkString,
  pattern: checkPattern,
  fields: checkFields,
  minGrade: checkGrade,
  optional: checkBoolean,
} satisfies Record<keyof SymbolRule, Check>);

const checkShape = objectOf(
  {
    $schema: checkString,
    version: (name, value) => checkChoice(name, value, [VERSION]),
    name: checkString,
    symbols: listOf(checkSymbol),
    allowOtherSymbols: checkBoolean,
    fields: checkFields,
    same: listOf(checkString),
    minShelfLifeDays: (name, value) => checkInteger(name, value, 0),
    minGrade: checkGrade,
  } satisfies Record<keyof LabelSpec, Check>,
  'symbols',
);

/** Comes before all else: a later version's new fields are no faults of the spec. */
function checkVersion(spec: unknown): void {
  checkObject('spec', spec);
  const { version } = spec as { version?: unknown };
  if (Number.isInteger(version) && (version as number) > VERSION) {
    throw fault(
      `spec.version is ${version}, and this Quietzone reads specs up to version ${VERSION}. Update Quietzone.`,
    );
  }
  if (version !== VERSION) throw invalidArgument('spec.version', String(VERSION), version);
}

function checkFieldNames({ symbols, fields = {}, same = [] }: LabelSpec): void {
  // The empty alternative matches, and a match lists every named group.
  const groups = symbols.flatMap(({ pattern = '' }) =>
    Object.keys(wholeMatch(`|${pattern}`).exec('')?.groups ?? {}),
  );
  const names: string[] = [...SHIPMENT_FIELDS, ...groups];
  const checkKeys = (name: string, keys: readonly string[]) => {
    const stray = keys.find((key) => !definitionOf(key) && !names.includes(key));
    if (stray === undefined) return;
    throw fault(
      `${name} names ${quote(stray)}, which is no Application Identifier, shipment field or group of a pattern.`,
    );
  };
  for (const [i, symbol] of symbols.entries()) {
    checkKeys(`spec.symbols[${i}].fields`, Object.keys(symbol.fields ?? {}));
  }
  checkKeys('spec.fields', Object.keys(fields));
  checkKeys('spec.same', same);
}

/** Windows tools also write UTF-16, always with its byte-order mark. */
const textOfFile = (bytes: Uint8Array): string =>
  new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);

function fromJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (cause) {
    throw fault(`spec is not JSON: ${messageOf(cause)}.`, cause);
  }
}

/**
 * Checks a spec, given as an object, JSON text or a file's bytes, with or without a byte-order
 * mark. A faulty one throws `invalid-argument`, with a message that names the field.
 */
export function parseLabelSpec(source: unknown): LabelSpec {
  const given = source instanceof Uint8Array ? textOfFile(source) : source;
  const spec = typeof given === 'string' ? fromJson(given) : given;
  checkVersion(spec);
  checkShape('spec', spec);
  checkFieldNames(spec as LabelSpec);
  return spec as LabelSpec;
}
