// The single checks that a verdict is made of.
import type { Barcode } from '../types.js';
import { type Content, nameOfField, valuesAgree } from './content.js';
import { daysBetween } from './dates.js';
import { nameOfAi } from './gs1/dictionary.js';
import { pairingProblems } from './gs1/pairing.js';
import { type Problem, quote } from './input.js';
import { type FieldRule, type SymbolRule, wholeMatch } from './spec.js';

export interface LabelCheck {
  name: string;
  pass: boolean;
  /** What was found. Decoded text in it is quoted, with its control characters escaped. */
  detail: string;
  /** The symbols that it is about, as indices into `barcodes`. */
  symbols: number[];
}

/** Use by, best before, and expiry with a time. */
const SHELF_LIFE_AIS = ['17', '15', '7003'];

export const check = (
  name: string,
  about: Content[],
  pass: boolean,
  detail: string,
): LabelCheck => ({ name, pass, detail, symbols: [...new Set(about.map(({ index }) => index))] });

export const describe = ({ format, text }: Barcode): string => `${format} ${quote(text)}`;

function valueCheck(name: string, about: Content[], values: string[], rule: FieldRule): LabelCheck {
  const obeys = (value: string) =>
    typeof rule === 'object'
      ? wholeMatch(rule.pattern).test(value)
      : rule === true || rule === value;
  const [first] = values;
  if (first === undefined) return check(name, about, false, 'Missing.');
  const wrong = values.find((value) => !obeys(value));
  if (wrong === undefined) return check(name, about, true, `Is ${quote(first)}.`);
  const due = typeof rule === 'object' ? `match ${rule.pattern}` : `be ${quote(String(rule))}`;
  return check(name, about, false, `Is ${quote(wrong)}, and should ${due}.`);
}

function carriersOf(key: string, contents: Content[]): { about: Content[]; values: string[] } {
  const about = contents.filter(({ fields }) => fields.has(key));
  return { about, values: about.flatMap(({ fields }) => fields.get(key) ?? []) };
}

/** Some symbol must carry each field, and all that do must obey its rule. */
export function fieldChecks(rules: SymbolRule['fields'], contents: Content[]): LabelCheck[] {
  // Sorted, since an object lists a key such as "10" before "01" however it was written.
  const sorted = Object.entries(rules ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  return sorted.map(([key, rule]) => {
    const { about, values } = carriersOf(key, contents);
    return valueCheck(nameOfField(key), about.length > 0 ? about : contents, values, rule);
  });
}

/** What a rule asks of its symbol's data. */
export function contentChecks(rule: SymbolRule, content: Content): LabelCheck[] {
  const { gs1, text, pattern, fields } = rule;
  const [about, values] = [[content], [content.barcode.text]];
  const kind = content.gs1 ? 'Holds GS1 data.' : 'Has no leading FNC1, and is no Digital Link.';
  return [
    ...(gs1 === undefined ? [] : [check('GS1', about, gs1 === Boolean(content.gs1), kind)]),
    ...(text === undefined ? [] : [valueCheck('text', about, values, text)]),
    ...(pattern === undefined ? [] : [valueCheck('pattern', about, values, { pattern })]),
    ...fieldChecks(fields, about),
  ];
}

const problemCheck = (name: string, about: Content[], problems: Problem[]): LabelCheck =>
  check(
    name,
    about,
    problems.length === 0,
    problems.map(({ message }) => message).join(' ') || 'Valid.',
  );

/** What the standards ask of a symbol's data, whatever the spec says. */
export function syntaxChecks(content: Content): LabelCheck[] {
  const { gs1, carrier } = content;
  return [
    ...(gs1 ? [problemCheck('GS1 syntax', [content], gs1.problems)] : []),
    ...(carrier ? [problemCheck('carrier message', [content], carrier.problems)] : []),
  ];
}

export function pairingChecks(contents: Content[]): LabelCheck[] {
  const about = contents.filter(({ gs1 }) => gs1);
  const elements = about.flatMap(({ gs1 }) => gs1?.elements ?? []);
  return about.length > 0 ? [problemCheck('GS1 pairs', about, pairingProblems(elements))] : [];
}

/** A symbol with no grade fails: nothing shows that it is good enough. */
export function gradeCheck(content: Content, least: number): LabelCheck {
  const { quality, ungraded } = content.barcode;
  if (!quality) {
    const reason = ungraded?.message ?? 'Decode with { grade: true }; stacked DataBar gets none.';
    return check('grade', [content], false, `Has no grade. ${reason}`);
  }
  const pass = quality.grade >= least;
  const low = Object.entries(quality.parameters).filter(([, { grade }]) => grade < least);
  const causes = pass || !low.length ? '' : ` Too low: ${low.map(([name]) => name).join(', ')}.`;
  const detail = `Estimated at ${quality.grade.toFixed(1)}; the least allowed is ${least}.${causes}`;
  return check('grade', [content], pass, detail);
}

export function sameCheck(key: string, contents: Content[]): LabelCheck {
  const name = `Same ${nameOfField(key)}`;
  const { about, values } = carriersOf(key, contents);
  if (about.length < 2) {
    return check(name, about, false, `${about.length ? 'Only one' : 'No'} symbol carries it.`);
  }
  const pass = values.every((a) => values.every((b) => valuesAgree(key, a, b)));
  const found = [...new Set(values)].map(quote).join(' and ');
  return check(
    name,
    about,
    pass,
    pass ? `${about.length} symbols agree: ${found}.` : `Differs: ${found}.`,
  );
}

/** The earliest date on the label counts. */
export function shelfLifeCheck(least: number, contents: Content[], today: string): LabelCheck {
  const dates = contents.flatMap((content) =>
    (content.gs1?.elements ?? [])
      .filter(({ ai, parsed }) => parsed && SHELF_LIFE_AIS.includes(ai))
      .map(({ ai, parsed }) => ({ content, ai, date: String(parsed).slice(0, 10) })),
  );
  const [earliest] = dates.sort((a, b) => daysBetween(b.date, a.date));
  if (!earliest) return check('Shelf life', [], false, 'No valid date in (17), (15) or (7003).');
  const { content, ai, date } = earliest;
  const days = daysBetween(today, date);
  const left = days < 0 ? 'which has passed' : `which leaves ${days} of the ${least} days needed`;
  const detail = days >= least ? `${days} days from today` : left;
  return check('Shelf life', [content], days >= least, `${nameOfAi(ai)} is ${date}, ${detail}.`);
}
