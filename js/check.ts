// Argument checks. Callers may be plain JavaScript, so nothing is taken on trust from the types.
import { invalidArgument } from './error.js';

export function checkInteger(name: string, value: unknown, least: number): asserts value is number {
  if (!Number.isInteger(value) || (value as number) < least) {
    throw invalidArgument(name, `a whole number, at least ${least}`, value);
  }
}

export function checkChoice<T>(
  name: string,
  value: unknown,
  from: readonly T[],
): asserts value is T {
  if (!from.includes(value as T)) throw invalidArgument(name, `one of ${from.join(', ')}`, value);
}

export function checkObject(name: string, value: unknown): asserts value is object {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw invalidArgument(name, 'an object', value);
  }
}

export function checkList(name: string, value: unknown): asserts value is readonly unknown[] {
  if (!Array.isArray(value) || value.length === 0) {
    throw invalidArgument(name, 'an array with at least one item', value);
  }
}
