// A socket's wiring for a module of the user's choice, to look at or to print.
import { get } from './api.js';
import { el, fill } from './dom.js';
import { failure, field, retry } from './run-parts.js';
import { language, onLanguage, t } from './words.js';

/** @param {HTMLElement} sheet @param {string} socket @param {string} module */
async function draw(sheet, socket, module) {
  const path = `sockets/${encodeURIComponent(socket)}/wiring?${new URLSearchParams({ module, lang: language() })}`;
  const shown = el('div', { class: 'stack' });
  fill(sheet, shown);
  try {
    /** @type {{warnings: string[]}} */
    const { warnings } = await get(path);
    /** @type {(format: string) => HTMLElement} */
    const saver = (format) => el('a', { class: 'button', href: `/api/v1/${path}&format=${format}`, download: `wiring-${module}.${format}` }, format.toUpperCase());
    fill(shown, warnings.map((text) => el('p', { class: 'banner fail' }, text)),
      el('div', { class: 'row' }, saver('pdf'), saver('svg')),
      el('img', { class: 'wiring', src: `/api/v1/${path}&format=svg`, alt: t('wiring.title', { module }) }));
  } catch (error) {
    fill(shown, failure(error));
  }
}

/** @param {HTMLElement} root @param {string} socket */
export function mount(root, socket) {
  const module = el('select', { name: 'module' });
  const sheet = el('div');
  module.addEventListener('change', () => draw(sheet, socket, module.value));

  async function load() {
    try {
      /** @type {[import('./types.js').Catalog, import('./types.js').Status]} */
      const [{ modules }, { sockets }] = await Promise.all([get('catalog'), get('status')]);
      const chosen = module.value || sockets.find(({ name }) => name === socket)?.selection.module || '';
      fill(module, el('option', { value: '', disabled: true }, t('tools.no_module')), modules.map(({ name }) => el('option', { value: name }, name)));
      module.value = chosen;
      fill(root, el('div', { class: 'stack' },
        el('div', { class: 'row tools-heading' }, el('h1', null, t('wiring.heading', { socket })), field('tools.module', module)), sheet));
      if (chosen) draw(sheet, socket, chosen);
    } catch (error) {
      fill(root, retry(error, load));
    }
  }

  load();
  return onLanguage(load);
}
