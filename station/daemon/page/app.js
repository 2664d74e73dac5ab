// Starts the page, and shows the view that the address names.
import { connect } from './api.js';
import { el, fill } from './dom.js';
import { mountHeader } from './header.js';
import { t } from './words.js';

/** @typedef {{mount: (root: HTMLElement, argument: string) => () => void}} View */

/** @type {Map<string, () => Promise<View>>} `#/NAME/ARGUMENT` */
const VIEWS = new Map(Object.entries({
  '': () => import('./station.js'),
  history: () => import('./history.js'),
  lot: () => import('./lot.js'),
  lots: () => import('./lots.js'),
  photo: () => import('./photo.js'),
  profile: () => import('./profile.js'),
  repair: () => import('./repair.js'),
  repairs: () => import('./repairs.js'),
  run: () => import('./run.js'),
  supplier: () => import('./supplier.js'),
  tools: () => import('./tools.js'),
  wiring: () => import('./wiring.js'),
}));

const main = el('main');
let unmount = () => {};

async function route() {
  const address = location.hash;
  const [, name = '', argument = ''] = /^#\/([^/?]*)\/?([^?]*)/.exec(address) ?? [];
  // Each view has a root of its own, so a late answer to a view that has gone changes nothing on the screen.
  const root = el('div', { class: `view view-${name || 'station'}` });
  unmount();
  unmount = () => {};
  fill(main, root);
  try {
    const view = await VIEWS.get(name)?.();
    if (!root.isConnected) return;
    if (view) unmount = view.mount(root, decodeURIComponent(argument));
    else fill(root, el('p', { class: 'banner warn' }, t('view.unknown')));
  } catch (error) {
    fill(root, el('p', { class: 'banner fail', role: 'alert' }, t('view.broken', { error })));
  }
}

mountHeader(document.body);
document.body.append(main);
addEventListener('hashchange', route);
route();
connect();
