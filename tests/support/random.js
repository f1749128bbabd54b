import { createHash } from 'node:crypto';

export const digest = (data) => createHash('sha1').update(data).digest('hex');

/** A repeatable random stream, named by a string. */
export function randomFrom(name) {
  let state = parseInt(digest(name).slice(0, 8), 16) | 0;
  const unit = () => {
    state = (state + 0x9e3779b9) | 0;
    return mix(state);
  };
  const real = (low, high) => low + (high - low) * unit();
  const int = (low, high) => Math.floor(real(low, high + 1));
  const pick = (items) => items[int(0, items.length - 1)];
  const string = (alphabet, length) => Array.from({ length }, () => pick(alphabet)).join('');
  const normal = () => (unit() + unit() + unit() + unit() - 2) * Math.sqrt(3);
  return { unit, real, int, pick, string, normal, sign: () => pick([-1, 1]) };
}

/** Scrambles an integer into [0, 1). */
export function mix(n) {
  n = Math.imul(n ^ (n >>> 16), 0x21f0aaad);
  n = Math.imul(n ^ (n >>> 15), 0x735a2d97);
  return ((n ^ (n >>> 15)) >>> 0) / 2 ** 32;
}
