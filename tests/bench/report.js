// Timing, sums, and the Markdown that the benchmark prints.

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const ms = (time) => `${time.toFixed(time < 10 ? 2 : time < 100 ? 1 : 0)} ms`;
export const times = (ratio) => `${ratio.toFixed(1)}×`;
export const percent = (share) => `${Math.round(100 * share)}%`;

/** What `run` gives, and the least time that it took in so many rounds. */
export async function timed(run, rounds = 1) {
  let [value, time] = [undefined, Infinity];
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    value = await run();
    time = Math.min(time, performance.now() - start);
  }
  return { value, time };
}

/** Pairs of a key and its items, in the order in which the keys first come. */
export function grouped(items, keyOf) {
  const keys = new Set(items.map(keyOf));
  return [...keys].map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}

export function printHeading(title, method) {
  console.log(`## ${title}\n\n${method}\n`);
}

/** The first column is of names, and the others are of figures. */
export function printTable(header, rows) {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, i) => Math.max(3, ...cells.map((row) => row[i].length)));
  const rule = widths.map((width, i) => (i ? ':'.padStart(width, '-') : '-'.repeat(width)));
  for (const row of [cells[0], rule, ...cells.slice(1)]) {
    const padded = row.map((cell, i) => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i])));
    console.log(`| ${padded.join(' | ')} |`);
  }
  console.log();
}

/** A claim that the project makes. If it does not hold, the run goes on but ends in failure. */
export function printCheck(claim, holds) {
  console.log(`${holds ? 'Holds' : '**FAILS**'}: ${claim}.\n`);
  if (!holds) process.exitCode = 1;
}
