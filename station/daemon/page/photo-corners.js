// A photograph with four corners that the mouse, a finger or the arrow keys can move.
import { el, svg } from './dom.js';
import { t } from './words.js';

/** @typedef {{width: number, height: number, jpeg: string}} Preview its size is in the photograph's own pixels */

const NAMES = ['top_left', 'top_right', 'bottom_right', 'bottom_left'];
const ARROWS = new Map(Object.entries({ ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }));
const SHIFT_PIXELS = 20;
const LOUPE_SHARE = 1 / 14;
const PERCENT = 100;

/** @type {(value: number, most: number) => number} */
const within = (value, most) => Math.round(10 * Math.min(most, Math.max(0, value))) / 10;

/**
 * @param {Preview} preview
 * @param {() => void} onMove called when the user has moved a corner
 * @returns {{element: HTMLElement, corners: () => number[], place: (corners: number[]) => void}} corners are x,y,x,y,x,y,x,y
 */
export function cornerPicker({ width, height, jpeg }, onMove) {
  let corners = [1, 1, 3, 1, 3, 3, 1, 3].map((quarters, index) => quarters * (index % 2 ? height : width) / 4);
  const outlines = [svg('polygon'), svg('polygon')];
  const [picture, loupe] = outlines.map((outline) => svg('svg', { viewBox: `0 0 ${width} ${height}` },
    svg('image', { href: `data:image/jpeg;base64,${jpeg}`, width, height, preserveAspectRatio: 'none' }), outline));
  picture.setAttribute('role', 'img');
  picture.setAttribute('aria-label', t('reader.photograph'));
  loupe.setAttribute('aria-hidden', 'true');
  loupe.classList.add('loupe');
  const handles = NAMES.map(handle);
  const element = el('div', { class: 'corner-picker' }, picture, loupe, handles);
  element.style.setProperty('--shape', String(width / height));

  function draw() {
    for (const outline of outlines) outline.setAttribute('points', corners.join(' '));
    handles.forEach(({ style }, index) => {
      style.left = `${PERCENT * corners[2 * index] / width}%`;
      style.top = `${PERCENT * corners[2 * index + 1] / height}%`;
    });
  }

  /** @param {number} index The loupe keeps to the far side, where no finger hides it. */
  function magnify(index) {
    const [x, y] = corners.slice(2 * index);
    const side = LOUPE_SHARE * Math.max(width, height);
    loupe.setAttribute('viewBox', `${x - side / 2} ${y - side / 2} ${side} ${side}`);
    loupe.classList.toggle('right', x < width / 2);
  }

  /** @type {(index: number, x: number, y: number) => void} */
  function move(index, x, y) {
    corners.splice(2 * index, 2, within(x, width), within(y, height));
    draw();
    magnify(index);
    onMove();
  }

  /** @param {string} name @param {number} index */
  function handle(name, index) {
    const label = t(`reader.corner.${name}`);
    const button = el('button', { type: 'button', class: 'corner', name, title: label, 'aria-label': label }, el('span', null, index + 1));
    /** From the pointer to the corner, so that a corner does not jump when it is taken by its rim. */
    let grip = [0, 0];
    /** @param {PointerEvent} event */
    const pointed = ({ clientX, clientY }) => {
      const box = picture.getBoundingClientRect();
      return [(clientX - box.left) * width / box.width, (clientY - box.top) * height / box.height];
    };
    button.addEventListener('focus', () => magnify(index));
    button.addEventListener('pointerdown', (event) => {
      grip = pointed(event).map((value, axis) => corners[2 * index + axis] - value);
      button.setPointerCapture(event.pointerId);
      button.focus({ preventScroll: true });
    });
    button.addEventListener('pointermove', (event) => {
      const [x, y] = pointed(event);
      if (button.hasPointerCapture(event.pointerId)) move(index, x + grip[0], y + grip[1]);
    });
    button.addEventListener('keydown', (event) => {
      const arrow = ARROWS.get(event.key);
      if (!arrow) return;
      event.preventDefault();
      const step = event.shiftKey ? SHIFT_PIXELS : 1;
      move(index, corners[2 * index] + step * arrow[0], corners[2 * index + 1] + step * arrow[1]);
    });
    return button;
  }

  draw();
  return {
    element,
    corners: () => [...corners],
    place(found) {
      corners = [...found];
      draw();
    },
  };
}
