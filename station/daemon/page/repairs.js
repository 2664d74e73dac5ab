// Lists the repairs, and takes the shop's name.
import { get, put } from './api.js';
import { el, fill } from './dom.js';
import { row } from './lot-parts.js';
import { openRepair, repairAddress, stateBadge } from './repair-parts.js';
import { failure, field, moment, retry, simulatedBadge, table } from './run-parts.js';
import { openDialog } from './selection.js';
import { onLanguage, t } from './words.js';

/** @param {import('./repair-parts.js').Repair[]} repairs */
function repairTable(repairs) {
  return table(['return_number', 'result', 'customer', 'serial', 'module', 'received'], repairs.map((repair) => row(
    el('a', { href: repairAddress(repair.id) }, repair.return_number),
    el('span', { class: 'badges' }, stateBadge(repair.state), simulatedBadge(repair.simulated)),
    repair.customer, repair.serial, repair.module, moment(repair.opened))));
}

/** @param {string | null} shop @param {() => void} saved */
function shopLine(shop, saved) {
  const edit = () => openDialog(t('repairs.shop'), field('repairs.shop_about', el('input', { name: 'name', required: true, value: shop })),
    async ({ name }) => put('shop', { name }).then(saved));
  return [el('span', { class: 'muted' }, shop ?? t('repairs.no_shop')),
    el('button', { name: 'shop', 'data-needs': 'supervisor', onclick: edit }, t('repairs.shop'))];
}

/** @param {HTMLElement} root */
export function mount(root) {
  function build() {
    const results = el('section', { class: 'card panel panel-repairs' });
    const shop = el('div', { class: 'row downloads repair-shop' });
    const open = () => openRepair().catch((error) => results.prepend(failure(error)));
    fill(root, el('div', { class: 'stack' },
      el('div', { class: 'row' },
        el('h1', null, t('nav.repairs')), shop, el('button', { name: 'open', class: 'primary', onclick: open }, t('repairs.open'))),
      results));
    get('repairs').then((answer) => {
      fill(shop, shopLine(answer.shop, build));
      fill(results, answer.repairs.length ? repairTable(answer.repairs) : el('p', { class: 'nothing muted' }, t('repairs.empty')));
    }, (error) => fill(results, retry(error, build)));
  }

  build();
  return onLanguage(build);
}
