// The basket and its card. Scanned text is untrusted, so it only ever goes into `textContent`.
import { find } from './dom.js';

/** @typedef {{ product: import('./catalogue.js').Product, count: number, row: HTMLElement }} Line */

/** @type {Map<string, Line>} */
const lines = new Map();
const money = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });

/** @param {Line} line */
const centsOf = ({ product, count }) => (product.cents ?? 0) * count;

/** @param {Line} [latest] */
function render(latest) {
  for (const line of lines.values()) {
    const { product, count, row } = line;
    row.classList.toggle('latest', line === latest);
    find('.count', row).textContent = `×${count}`;
    find('.price', row).textContent = product.cents ? money.format(centsOf(line) / 100) : '';
  }
  const total = [...lines.values()].reduce((sum, line) => sum + centsOf(line), 0);
  find('#total').textContent = money.format(total / 100);
  find('#empty').hidden = lines.size > 0;
  find('#clear').toggleAttribute('disabled', lines.size === 0);
}

/** @param {Line} line */
function removeOne(line) {
  if (--line.count === 0) {
    lines.delete(line.product.code);
    line.row.remove();
  }
  render();
}

/** @param {Line['product']} product */
function createLine(product) {
  const template = /** @type {HTMLTemplateElement} */ (find('#line'));
  const row = find('li', document.importNode(template.content, true));
  const line = { product, count: 0, row };
  find('.swatch', row).textContent = product.name.charAt(0);
  find('.swatch', row).style.background = product.colour;
  find('.name', row).textContent = product.name;
  find('.code', row).textContent = product.code;
  find('.code', row).title = product.code;
  find('.remove', row).ariaLabel = `Remove one ${product.name}`;
  find('.remove', row).onclick = () => removeOne(line);
  find('#lines').prepend(row);
  lines.set(product.code, line);
  return line;
}

/** @param {Line['product']} product */
export function add(product) {
  const line = lines.get(product.code) ?? createLine(product);
  line.count++;
  render(line);
}

export function clear() {
  lines.clear();
  find('#lines').replaceChildren();
  render();
}
