// Checks the symbols of one label against its spec.
import type { Barcode } from '../types.js';
import { assign } from './assign.js';
import {
  check,
  contentChecks,
  describe,
  fieldChecks,
  gradeCheck,
  type LabelCheck,
  pairingChecks,
  sameCheck,
  shelfLifeCheck,
  syntaxChecks,
} from './checks.js';
import { type Content, contentOf, withGroups } from './content.js';
import { type DateOptions, todayOf } from './dates.js';
import { checkBarcodes } from './input.js';
import { type LabelSpec, parseLabelSpec, type SymbolRule } from './spec.js';

export type { LabelCheck };

export interface LabelVerdict {
  /** Every check passed. */
  pass: boolean;
  checks: LabelCheck[];
}

const formatsOf = ({ format }: SymbolRule): string[] => [format ?? []].flat();

function faultsOf(rule: SymbolRule, content: Content): number {
  if (rule.format && !formatsOf(rule).includes(content.barcode.format)) return Infinity;
  return contentChecks(rule, withGroups(content, rule.pattern)).filter(({ pass }) => !pass).length;
}

/** For each rule its symbol, or undefined. */
function match(rules: readonly SymbolRule[], contents: Content[]): (Content | undefined)[] {
  const candidates = rules.map((rule) => ({
    optional: rule.optional ?? false,
    faults: contents.map((content) => faultsOf(rule, content)),
  }));
  return assign(candidates).map((index, i) => {
    const content = contents[index ?? -1];
    return content && withGroups(content, rules[i]?.pattern);
  });
}

function ruleChecks(rule: SymbolRule, content: Content | undefined, minGrade = 0): LabelCheck[] {
  if (!content) {
    const detail = `No ${formatsOf(rule).join(' or ') || 'symbol'} was read for it.`;
    return rule.optional ? [] : [check('present', [], false, detail)];
  }
  return [
    check('present', [content], true, `Read ${describe(content.barcode)}.`),
    ...contentChecks(rule, content),
    ...syntaxChecks(content),
    ...(minGrade > 0 ? [gradeCheck(content, minGrade)] : []),
  ];
}

function othersCheck(others: Content[]): LabelCheck {
  const found = others.map(({ barcode }) => describe(barcode)).join(', ');
  return check('No other symbol', others, !found, found ? `Not in the spec: ${found}.` : 'None.');
}

function labelChecks(spec: LabelSpec, contents: Content[], today: string): LabelCheck[] {
  const { fields, same = [], minShelfLifeDays: days } = spec;
  return [
    ...pairingChecks(contents),
    ...fieldChecks(fields, contents),
    ...same.map((key) => sameCheck(key, contents)),
    ...(days === undefined ? [] : [shelfLifeCheck(days, contents, today)]),
  ];
}

/**
 * Checks a label's symbols against a spec, in any form that `parseLabelSpec` takes. A bad label
 * gives failed checks; only a faulty argument throws. For `minGrade`, decode with `grade: true`.
 */
export function verifyLabel(
  barcodes: readonly Barcode[],
  spec: LabelSpec | string | Uint8Array,
  options: DateOptions = {},
): LabelVerdict {
  checkBarcodes(barcodes);
  const label = parseLabelSpec(spec);
  const today = todayOf(options);
  const contents = barcodes.map((barcode, index) => contentOf(barcode, index, today));
  const matched = match(label.symbols, contents);
  const listed = matched.flatMap((content) => content ?? []);
  const others = contents.filter(({ index }) => !listed.some((content) => content.index === index));

  const checks = [
    ...label.symbols.flatMap((rule, i) =>
      ruleChecks(rule, matched[i], rule.minGrade ?? label.minGrade).map((result) => ({
        ...result,
        name: `${rule.name ?? `Symbol ${i + 1}`}: ${result.name}`,
      })),
    ),
    ...(label.allowOtherSymbols ? [] : [othersCheck(others)]),
    ...labelChecks(label, [...listed, ...others], today),
  ];
  // A spec whose symbols are all optional would otherwise pass a picture of nothing.
  if (listed.length === 0 && label.symbols.every(({ optional }) => optional)) {
    checks.push(check('Any symbol', [], false, 'None of the optional symbols was read.'));
  }
  return { pass: checks.every(({ pass }) => pass), checks };
}
