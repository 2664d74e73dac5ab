// Builds elements. Text is only ever added as text, so nothing that a user typed can become markup.

/** @typedef {Node | string | number | null | undefined | false} Leaf */
/** @typedef {Leaf | (Leaf | Leaf[])[]} Child */
/**
 * A function under `onNAME` listens to that event; true sets a bare attribute; false, null and undefined set none.
 * @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes
 */

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const GLASS_MARGIN = 3;
const DOT_SIZE = 0.93;

/** @param {Child[]} children */
function nodes(children) {
  return children
    .flat(2)
    .filter((child) => child !== null && child !== undefined && child !== false)
    .map((child) => (child instanceof Node ? child : String(child)));
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes | null} attributes
 * @param {Child[]} children
 */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length).toLowerCase(), value);
    else if (value === true) element.setAttribute(name, '');
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | null} [attributes]
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes = null, ...children) {
  return dress(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | null} [attributes]
 * @param {...Child} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function svg(tag, attributes = null, ...children) {
  return dress(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

/**
 * Replaces what an element holds.
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
}

/**
 * An area that is rebuilt only when what it shows has changed, so that focus and a press in progress survive updates.
 * @param {Element} element
 * @returns {(shown: unknown, build: () => Child) => void}
 */
export function region(element) {
  let previous = '';
  return (shown, build) => {
    const key = JSON.stringify([document.documentElement.lang, shown]);
    if (key !== previous) fill(element, build());
    previous = key;
  };
}

/** @type {(dot: number, cell: number) => number} Where a row or a column begins in drawPicture()'s drawing. */
export const placeOfDot = (dot, cell) => GLASS_MARGIN + dot + (cell ? Math.floor(dot / cell) : 0);

/**
 * Draws dots as a module's glass shows them, with a gap between character cells. It is drawn as vectors because a
 * scaled bitmap grows false lines, which are the very thing that the operator looks for.
 * @param {import('./types.js').Picture} picture
 * @param {string} [label] for those who cannot see it
 */
export function drawPicture(picture, label = '') {
  const width = placeOfDot(picture.width - 1, picture.cell_width) + 1 + GLASS_MARGIN;
  const height = placeOfDot(picture.height - 1, picture.cell_height) + 1 + GLASS_MARGIN;
  const squares = { on: '', off: '' };
  [...picture.dots].forEach((dot, index) => {
    const x = placeOfDot(index % picture.width, picture.cell_width);
    const y = placeOfDot(Math.floor(index / picture.width), picture.cell_height);
    squares[dot === '0' ? 'off' : 'on'] += `M${x} ${y}h${DOT_SIZE}v${DOT_SIZE}h-${DOT_SIZE}z`;
  });
  return svg('svg', { class: 'lcd', role: 'img', 'aria-label': label, viewBox: `-1 -1 ${width + 2} ${height + 2}` },
    svg('rect', { width, height, rx: 1 }),
    Object.entries(squares).map(([state, d]) => svg('path', { class: `lcd-${state}`, d })));
}
