// The element's shadow tree. It is built node by node and styled by a constructed sheet, which a
// strict Content Security Policy allows.
import type { FrameReport } from '../../js/types.js';
import type { Camera } from '../camera/devices.js';
import type { Scanner } from '../camera/scanner.js';
import type { ScannerStrings } from './strings.js';
import { STYLES } from './styles.js';

const SVG = 'http://www.w3.org/2000/svg';

function set<Node extends Element>(node: Node, attributes: Record<string, unknown>): Node {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  return node;
}

const make = <Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes = {}) =>
  set(document.createElement(tag), attributes);

/** Writing the same text again would make a screen reader repeat it. */
function write(node: Element, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

function addStyles(root: ShadowRoot): void {
  if (root.adoptedStyleSheets) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    root.adoptedStyleSheets = [sheet];
  } else {
    write(root.appendChild(make('style')), STYLES);
  }
}

export class View {
  readonly video = make('video', { part: 'video', 'aria-hidden': true });
  /** Starts and stops. One button does both, so that it keeps the keyboard's focus. */
  readonly power = make('button');
  readonly torch = make('button', { part: 'button torch' });
  readonly zoom = make('input', { part: 'zoom', type: 'range' });
  readonly camera = make('select', { part: 'camera' });
  readonly photo = make('button', { part: 'button photo' });
  readonly file = make('input', { type: 'file', accept: 'image/*', hidden: '' });
  readonly #outlines = set(document.createElementNS(SVG, 'svg'), { 'aria-hidden': true });
  readonly #status = make('p', { part: 'status', role: 'status' });
  readonly #announcer = make('p', { 'aria-live': 'polite' });
  readonly #controls = make('div', { part: 'controls', role: 'group' });

  constructor(root: ShadowRoot) {
    this.#controls.append(this.power, this.torch, this.zoom, this.camera, this.photo, this.file);
    root.append(this.video, this.#outlines, this.#status, this.#announcer, this.#controls);
    addStyles(root);
  }

  showControls(strings: ScannerStrings, scanner: Scanner | undefined, cameras: Camera[]): void {
    const { power, torch, zoom, camera, photo } = this;
    const action = scanner && scanner.state !== 'stopped' ? 'stop' : 'start';
    write(set(power, { part: `button ${action}` }), strings[action]);
    write(set(torch, { 'aria-pressed': scanner?.torch ?? false }), strings.torch);
    write(photo, strings.photo);
    set(this.#controls, { 'aria-label': strings.label });
    torch.hidden = !scanner?.capabilities.torch;

    const range = scanner?.capabilities.zoom;
    set(zoom, { ...range, 'aria-label': strings.zoom }).value = `${scanner?.zoom}`;
    zoom.hidden = !range;

    const current = scanner?.camera?.id;
    const optionOf = ({ id, label }: Camera, i: number) =>
      new Option(label || `${strings.camera} ${i + 1}`, id, false, id === current);
    set(camera, { 'aria-label': strings.camera }).replaceChildren(...cameras.map(optionOf));
    camera.hidden = cameras.length < 2;
  }

  showMirrored(mirrored: boolean): void {
    set(this.video, { part: mirrored ? 'video mirrored' : 'video' });
  }

  showStatus(text: string): void {
    write(this.#status, text);
  }

  /** A new node is spoken even if its text is the same as the last. */
  announce(text: string): void {
    this.#announcer.replaceChildren(text);
  }

  showOutlines(scanner: Scanner, { barcodes, candidates }: FrameReport): void {
    const polygons = [...barcodes, ...candidates].map(({ cornerPoints }, i) =>
      set(document.createElementNS(SVG, 'polygon'), {
        part: i < barcodes.length ? 'outline' : 'candidate',
        points: scanner.toPreview(cornerPoints).map(({ x, y }) => `${x} ${y}`),
      }),
    );
    this.#outlines.replaceChildren(...polygons);
  }

  clearOutlines(): void {
    this.#outlines.replaceChildren();
  }
}
