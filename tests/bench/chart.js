// A chart of grouped horizontal bars, as SVG that suits a light or a dark page.

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [760, 160, 56, 100, 34];
const [BAR, BAR_PITCH, GROUP_GAP] = [9, 11, 14];
const SPAN = WIDTH - LEFT - RIGHT;

/** Two blues, then colours that stay apart from them for colour-blind readers. */
const COLOURS = ['#1769d2', '#7db5f5', '#e69f00', '#9aa3ad'];

const STYLE = `
  text { font: 13px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
  .title { font-size: 17px; font-weight: 600 }
  .note { font-size: 12px; fill: #59636e }
  .value { font-size: 10px; fill: #59636e }
  .paper { fill: #fff }
  line { stroke: #e3e7eb }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc }
    .note, .value { fill: #9198a1 }
    .paper { fill: #0d1117 }
    line { stroke: #2a313a }
  }`;

function legendOf(series) {
  return series.flatMap((name, i) => {
    const x = LEFT + (i * SPAN) / series.length;
    return [
      `<rect x="${x}" y="70" width="12" height="12" rx="2" fill="${COLOURS[i]}"/>`,
      `<text x="${x + 18}" y="81">${name}</text>`,
    ];
  });
}

function gridOf(bottom) {
  return [0, 25, 50, 75, 100].flatMap((percent) => {
    const x = LEFT + (SPAN * percent) / 100;
    return [
      `<line x1="${x}" x2="${x}" y1="${TOP - 6}" y2="${bottom}"/>`,
      `<text class="note" x="${x}" y="${bottom + 17}" text-anchor="middle">${percent}%</text>`,
    ];
  });
}

function groupOf(name, shares, top) {
  const middle = top + (shares.length * BAR_PITCH) / 2;
  const bars = shares.flatMap((share, i) => {
    const [y, length] = [top + i * BAR_PITCH, Math.round(share * SPAN)];
    return [
      `<rect x="${LEFT}" y="${y}" width="${length}" height="${BAR}" rx="1.5" fill="${COLOURS[i]}"/>`,
      `<text class="value" x="${LEFT + length + 5}" y="${y + BAR - 1}">${Math.round(100 * share)}</text>`,
    ];
  });
  return [`<text x="${LEFT - 12}" y="${middle + 3}" text-anchor="end">${name}</text>`, ...bars];
}

/** Each row is a name, and a share from 0 to 1 for each of the series. Texts hold no markup. */
export function chartOf({ title, note, series, rows }) {
  const pitch = series.length * BAR_PITCH + GROUP_GAP;
  const bottom = TOP + rows.length * pitch - GROUP_GAP + 4;
  const height = bottom + BOTTOM;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}\n</style>`,
    `<rect class="paper" width="${WIDTH}" height="${height}" rx="6"/>`,
    `<text class="title" x="20" y="30">${title}</text>`,
    `<text class="note" x="20" y="50">${note}</text>`,
    ...legendOf(series),
    ...gridOf(bottom),
    ...rows.flatMap(([name, shares], i) => groupOf(name, shares, TOP + i * pitch)),
    '</svg>\n',
  ].join('\n');
}
