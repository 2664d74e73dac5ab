// The view in which a technician has a customer's photograph read.
import { get } from './api.js';
import { el, fill } from './dom.js';
import { photoReader } from './photo-reader.js';
import { remark, retry } from './run-parts.js';
import { onLanguage, t } from './words.js';

/** @param {HTMLElement} root @param {string} module to begin with; may be '' */
export function mount(root, module) {
  /** @type {Partial<import('./photo-reader.js').PhotoReading>} kept across a change of language */
  let start = { module };

  /** @param {import('./types.js').Catalog} catalog */
  function build(catalog) {
    const reader = photoReader(catalog, { start, onChange: (reading) => void (start = reading) });
    fill(root, el('div', { class: 'stack' }, el('h1', null, t('reader.title')),
      el('section', { class: 'card panel' }, remark(t('reader.about')), reader)));
  }

  function load() {
    get('catalog').then(build, (error) => fill(root, retry(error, load)));
  }

  load();
  return onLanguage(load);
}
