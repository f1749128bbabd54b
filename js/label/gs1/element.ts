// Checks one AI's value against its definition, and says what it means.
import { quote } from '../input.js';
import { type Component, definitionOf, nameOfAi } from './dictionary.js';
import { CSET_82, type Fault, LINTERS } from './linters.js';
import type { Gs1Element, Gs1Problem } from './types.js';
import { meaningOf, type Part } from './values.js';

/** Each gives the first character that its set lacks. */
const STRAY: Record<Component['charset'], (text: string) => string | undefined> = {
  N: (text) => /\D/u.exec(text)?.[0],
  X: (text) => [...text].find((character) => !CSET_82.includes(character)),
  Y: (text) => /[^\dA-Z#/-]/u.exec(text)?.[0],
  Z: (text) => /[^\w-]/u.exec(text.length % 4 ? text : text.replace(/==?$/, ''))?.[0],
};

/** Each range of lengths that a value may have, as optional components are added. */
function lengthsOf(components: Component[]): [least: number, most: number][] {
  let before = 0;
  return components.flatMap(({ least, most }, i): [number, number][] => {
    const range: [number, number] = [before + least, before + most];
    before += most;
    return components[i + 1]?.optional === false ? [] : [range];
  });
}

function lengthFault(value: string, components: Component[]): Fault | undefined {
  const lengths = lengthsOf(components);
  if (lengths.some(([least, most]) => value.length >= least && value.length <= most)) return;
  const allowed = lengths.map(([least, most]) => (least < most ? `${least} to ${most}` : most));
  const fault = `has ${value.length} characters, not ${allowed.join(' or ')}`;
  return { code: 'invalid-length', fault };
}

function partsOf(value: string, components: Component[]): (Part & Component)[] {
  let at = 0;
  const parts = components.map((component) => {
    at += component.most;
    return { ...component, text: value.slice(at - component.most, at) };
  });
  return parts.filter(({ text }) => text);
}

function partFault({ text, charset, linters }: Part & Component, today: string): Fault | undefined {
  const stray = STRAY[charset](text);
  if (stray) return { code: 'invalid-character', fault: `cannot hold ${quote(stray)} there` };
  return linters.map((name) => LINTERS[name](text, today)).find(Boolean);
}

/** An unknown AI gives no element; a faulty value gives one with nothing `parsed`. */
export function readElement(
  { ai, value }: { ai: string; value: string },
  today: string,
): { element?: Gs1Element; problem?: Gs1Problem } {
  const definition = definitionOf(ai);
  if (!definition) {
    return {
      problem: { ai, code: 'unknown-ai', message: `(${ai}) is no Application Identifier.` },
    };
  }
  const element = { ai, title: definition.title, value };
  const parts = partsOf(value, definition.components);
  const found =
    lengthFault(value, definition.components) ??
    parts.map((part) => partFault(part, today)).find(Boolean);
  if (!found) return { element: { ...element, ...meaningOf(ai, parts, today) } };
  return { element, problem: { ai, code: found.code, message: `${nameOfAi(ai)} ${found.fault}.` } };
}
