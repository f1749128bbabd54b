// The rules on which AIs go together.
import { quote } from '../input.js';
import { definitionOf, nameOfAi } from './dictionary.js';
import type { Gs1Element, Gs1Problem } from './types.js';

/** In a pattern such as `31nn`, each `n` is any digit. */
const fits = (ai: string, pattern: string): boolean =>
  ai.length === pattern.length && ai.startsWith(pattern.replace(/n+$/, ''));

function missingProblems(ai: string, present: string[]): Gs1Problem[] {
  const isMet = (group: string) =>
    group.split('+').every((pattern) => present.some((other) => fits(other, pattern)));
  const unmet = definitionOf(ai)?.requires.filter((groups) => !groups.some(isMet)) ?? [];
  return unmet.map((groups) => {
    const choices = groups.map((group) => `(${group.replaceAll('+', ') with (')})`).join(' or ');
    return { ai, code: 'missing-ai', message: `${nameOfAi(ai)} needs ${choices} beside it.` };
  });
}

const excludes = (ai: string, other: string): boolean =>
  definitionOf(ai)?.excludes.some((pattern) => fits(other, pattern)) ?? false;

function excludedProblems(ai: string, earlier: string[]): Gs1Problem[] {
  return earlier
    .filter((other) => excludes(ai, other) || excludes(other, ai))
    .map((other) => {
      const message = `${nameOfAi(ai)} cannot go with ${nameOfAi(other)}.`;
      return { ai, code: 'excluded-ai', message };
    });
}

/** Required and excluded pairs. GS1 applies them to all the symbols on an item together. */
export function pairingProblems(elements: Gs1Element[]): Gs1Problem[] {
  const present = [...new Set(elements.map(({ ai }) => ai))];
  return present.flatMap((ai, i) => [
    ...missingProblems(ai, present),
    ...excludedProblems(ai, present.slice(0, i)),
  ]);
}

/** An AI may be repeated, but only with the same value. */
export function repeatProblems(elements: Gs1Element[]): Gs1Problem[] {
  const firstValues = new Map([...elements].reverse().map(({ ai, value }) => [ai, value]));
  return elements.flatMap(({ ai, value }): Gs1Problem[] => {
    const first = firstValues.get(ai) ?? value;
    const message = `${nameOfAi(ai)} is both ${quote(first)} and ${quote(value)}.`;
    return first === value ? [] : [{ ai, code: 'conflicting-ai', message }];
  });
}
