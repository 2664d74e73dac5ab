// The bar above every view: the station, the shift's count, the language, who is signed in, and whether the daemon is still there.
import { onConnection, onStatus, post } from './api.js';
import { el, region } from './dom.js';
import { percent } from './run-parts.js';
import { userBar } from './sign-in.js';
import { nextLanguage, onLanguage, setLanguage, t } from './words.js';

/** @typedef {import('./types.js').Status} Status */

const LINKS = [
  { href: '#/', word: 'nav.station' },
  { href: '#/lots', word: 'nav.lots' },
  { href: '#/repairs', word: 'nav.repairs' },
  { href: '#/history', word: 'nav.history' },
  { href: '#/photo', word: 'nav.photo' },
];

function navigation() {
  const here = location.hash.split('?')[0].replace(/^#\/(lot|supplier)\/.*/, '#/lots').replace(/^#\/repair\/.*/, '#/repairs') || '#/';
  return LINKS.map(({ href, word }) => el('a', { href, 'aria-current': href === here && 'page' }, t(word)));
}

/** @param {Status['shift']} shift */
function figures(shift) {
  const values = { tested: shift.tested, passed: shift.passed, failed: shift.failed, no_verdict: shift.no_verdict, yield: percent(shift.yield) };
  return Object.entries(values).map(([name, value]) =>
    el('div', { class: `shift-${name}` }, el('dt', null, t(`shift.${name}`)), el('dd', null, value)));
}

/** @param {string} since */
function newShift(since) {
  const time = new Date(since).toLocaleString(document.documentElement.lang);
  if (confirm(t('shift.confirm', { time }))) post('shift').catch((error) => alert(error.message));
}

/** @param {HTMLElement} parent */
export function mountHeader(parent) {
  /** @type {Status | null} */
  let status = null;
  let connection = 'connecting';
  const name = el('strong');
  const nav = el('nav');
  const shift = el('dl', { class: 'shift' });
  const restart = el('button', { id: 'new-shift', onclick: () => status && newShift(status.shift.since) });
  const other = el('button', { id: 'language', onclick: () => setLanguage(nextLanguage().key) });
  const link = el('span', { class: 'connection' });
  const banners = el('div', { class: 'alarms', role: 'alert' });
  const show = { nav: region(nav), shift: region(shift), banners: region(banners) };

  function render() {
    name.textContent = status?.station ?? '';
    document.title = status ? `${status.station} · lcdstation` : 'lcdstation';
    restart.textContent = t('shift.new');
    other.textContent = nextLanguage().name;
    other.lang = nextLanguage().tag;
    link.textContent = t(`connection.${connection}`);
    parent.dataset.connection = connection;
    show.nav(location.hash, navigation);
    show.shift(status?.shift, () => status && figures(status.shift));
    show.banners([connection, status?.stopped], () => [
      connection === 'lost' && el('p', { class: 'banner warn' }, t('connection.stale')),
      status?.stopped && el('p', { class: 'banner fail' }, t('station.stopped', { reason: status.stopped })),
    ]);
  }

  const icon = document.querySelector('link[rel=icon]')?.getAttribute('href');
  const brand = el('div', { class: 'brand' },
    el('img', { src: icon, alt: '' }), el('div', null, el('small', null, 'lcdstation'), name));
  parent.append(el('header', { class: 'top' }, brand, nav, shift, restart, other, userBar(), link), banners);
  onStatus((next) => {
    status = next;
    render();
  });
  onConnection((connected) => {
    connection = connected ? 'live' : 'lost';
    render();
  });
  onLanguage(render);
  addEventListener('hashchange', render);
  render();
}
