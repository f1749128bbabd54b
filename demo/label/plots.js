// Draws symbols' outlines, a scan reflectance profile, and a heat map of modules.
import { html, svg } from './dom.js';

/** The least modulation of grades 4 to 1, each with its colour. They differ in lightness too. */
const HEAT = [
  [0.5, '#bfe8d2'],
  [0.4, '#f7dc6f'],
  [0.3, '#f5a742'],
  [0.2, '#e2682b'],
  [Number.NEGATIVE_INFINITY, '#9e1c14'],
];

/** In canvas pixels. */
const CELL = 12;

/** `tones` has a class for each symbol; with them, the outlines are numbered. */
export function drawOutlines(layer, { width, height }, symbols, tones) {
  const radius = Math.max(width, height) / 45;
  const badge = ({ x, y }, number) => {
    const [cx, cy] = [Math.max(x - radius, radius), Math.max(y - radius, radius)];
    return [
      svg('circle', { cx, cy, r: radius }),
      svg('text', { x: cx, y: cy, 'font-size': 1.3 * radius }, String(number)),
    ];
  };
  const outline = ({ cornerPoints }, i) =>
    svg(
      'g',
      { class: tones?.[i] ?? '' },
      svg('polygon', { points: cornerPoints.map(({ x, y }) => `${x},${y}`).join(' ') }),
      ...(tones ? badge(cornerPoints[0], i + 1) : []),
    );
  layer.setAttribute('viewBox', `0 0 ${width} ${height}`);
  layer.replaceChildren(...symbols.map(outline));
}

const figure = (plot, caption) =>
  html('figure', {}, plot, html('figcaption', { class: 'muted' }, caption));

function profile({ values }) {
  const threshold = 1 - (Math.min(...values) + Math.max(...values)) / 2;
  const plot = svg(
    'svg',
    { class: 'profile', viewBox: `0 -0.03 ${values.length} 1.06`, preserveAspectRatio: 'none' },
    svg('line', { x2: values.length, y1: threshold, y2: threshold }),
    svg('polyline', { points: values.map((value, i) => `${i},${1 - value}`).join(' ') }),
  );
  return figure(plot, 'Reflectance along the worst of ten scan lines, with its threshold dashed.');
}

function heatMap({ columns, values }, hexagonal) {
  // MaxiCode's rows each start half a module further on than the one before.
  const [shear, pitch] = hexagonal ? [0.5, Math.sqrt(3) / 2] : [0, 1];
  const cells = values
    .map((value, i) => [value, i % columns, Math.floor(i / columns)])
    .filter(([value]) => !Number.isNaN(value))
    .map(([value, column, row]) => ({ value, x: column + shear * row, y: row * pitch }));
  const left = cells.reduce((least, { x }) => Math.min(least, x), columns);
  const right = cells.reduce((most, { x }) => Math.max(most, x), 0);
  const [width, height] = [(right - left + 1) * CELL, Math.ceil((cells.at(-1).y + 1) * CELL)];
  const canvas = html('canvas', { class: 'heat-map', width, height });
  const context = canvas.getContext('2d');
  for (const { value, x, y } of cells) {
    context.fillStyle = HEAT.find(([least]) => value >= least)[1];
    context.fillRect((x - left) * CELL, y * CELL, CELL - 1, pitch * CELL - 1);
  }
  return figure(canvas, 'Modulation of each module: green is clear, dark red is faint or wrong.');
}

export function plotOf({ format, quality: { map } }) {
  return map.rows === 1 ? profile(map) : heatMap(map, format === 'maxi_code');
}
