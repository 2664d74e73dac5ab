// One repair: the complaint and the customer's photograph, the runs, the work, and the outcome.
import { get, onStatus, post } from './api.js';
import { drawPicture, el, fill, region } from './dom.js';
import { downloads, nameField, row } from './lot-parts.js';
import { photoReader } from './photo-reader.js';
import { given, stateBadge } from './repair-parts.js';
import { badge, card, facts, failure, field, historyLink, moment, remark, retry, runLink, simulatedBadge, table, term } from './run-parts.js';
import { openDialog } from './selection.js';
import { onLanguage, t } from './words.js';

/** @typedef {import('./repair-parts.js').Repair} Repair */
/** @typedef {import('./photo-reader.js').PhotoReading} PhotoReading */
/** @typedef {(action: string, body: unknown) => Promise<void>} Change */

const OUTCOMES = ['repaired', 'replaced', 'no_fault_found', 'not_repairable', 'cancelled'];
/** @type {Record<string, string>} */
const TEST_TONES = { passed: 'pass', failed: 'fail', failed_later: 'fail' };

/** @param {Change} change */
function addWork(change) {
  openDialog(t('repairs.add_work'), el('div', { class: 'stack' },
    field('repairs.work_about', el('textarea', { name: 'text', required: true, rows: 3 })),
    field('repairs.replacement_about', el('input', { name: 'replacement', autocomplete: 'off' })), nameField()),
  (values) => change('work', given(values)));
}

/** @param {Repair} repair @param {Change} change */
function close(repair, change) {
  const outcomes = el('select', { name: 'outcome', required: true }, el('option', { value: '' }),
    OUTCOMES.map((value) => el('option', { value, disabled: !repair.possible_outcomes.includes(value) }, t(`repair.state.${value}`))));
  openDialog(t('repairs.close'), el('div', { class: 'stack' }, testBanner(repair), field('column.result', outcomes), remark(t('repairs.close_about')),
    field('repairs.remark', el('textarea', { name: 'text', rows: 2 })), nameField()),
  (values) => change('close', given(values)));
}

/** @param {Repair} repair */
function testBanner({ test }) {
  const checks = test.missing_checks.map((check) => term('check', check)).join(t('comma'));
  return el('p', { class: `banner repair-test ${TEST_TONES[test.state] ?? 'warn'}` },
    t(`repair.test.${test.state}`), checks && [t('space'), t('repairs.repeat', { checks })]);
}

/** @param {Repair} repair @param {Change} change */
function heading(repair, change) {
  return el('header', { class: 'card panel' },
    el('div', { class: 'row' }, el('h1', null, repair.return_number), stateBadge(repair.state), simulatedBadge(repair.simulated),
      !repair.closed && [
        el('button', { name: 'work', onclick: () => addWork(change) }, t('repairs.add_work')),
        el('button', { name: 'close', onclick: () => close(repair, change) }, t('repairs.close'))],
      downloads(`repairs/${repair.id}`, ['pdf', 'html'])),
    repair.state === 'in_doubt' && el('p', { class: 'banner fail' }, t('repair.meaning.in_doubt')),
    facts({
      customer: repair.customer,
      module: repair.module,
      serial: historyLink('serial', repair.serial),
      ...(repair.replacement && { replacement: historyLink('serial', repair.replacement) }),
      received: moment(repair.opened),
      ...(repair.closed && { finished: moment(repair.closed.time) }),
    }));
}

/** @param {Repair} repair */
function complaintCard({ id, complaint, photo }) {
  return card('complaint', t('repairs.complaint'), el('p', { class: 'typed' }, complaint),
    photo && el('div', { class: 'repair-pictures' },
      el('img', { src: `/api/v1/repairs/${id}/photo?at=${photo.id}`, alt: t('repairs.photo') }),
      photo.reading?.picture ? drawPicture(photo.reading.picture, t('repairs.dots')) : remark(t('repairs.unread'))));
}

/** @param {Repair} repair */
function faultsCard({ faults, photo_run_id: shown }) {
  return card('found', t('repair.found'),
    faults.length ? el('ul', { class: 'entries' }, faults.map(({ symptom, lines, run_id: run }) =>
      el('li', null, runLink(run, t(`symptom.${symptom}`)), lines > 0 && t('repair.lines', { count: lines })))) : remark(t('repair.nothing_found')),
    shown && el('div', { class: 'repair-pictures' }, el('img', { src: `/api/v1/runs/${shown}/photo`, alt: t('repair.our_photo') })));
}

/** @param {Repair} repair */
function workCard({ work, closed }) {
  return card('work', t('repair.done'),
    work.length ? el('ul', { class: 'entries' }, work.map(({ time, by, text, replacement }) => el('li', null,
      remark([moment(time), by, replacement && `→ ${replacement}`].filter(Boolean).join(' · ')), el('p', { class: 'typed' }, text))))
      : remark(t('repair.nothing_done')),
    closed?.text && el('p', { class: 'typed' }, closed.text));
}

/** @param {Repair} repair */
function runsCard(repair) {
  return card('tests', t('repairs.runs'), testBanner(repair),
    !repair.closed && remark(t('repairs.runs_about', { serial: repair.test.serial, module: repair.module })),
    repair.runs.length > 0 && table(['started', 'serial', 'plan', 'verdict'], repair.runs.map((run) => row(
      runLink(run.id, moment(run.started)), run.serial, run.plan,
      el('span', { class: 'badges' }, badge('verdict', run.verdict ?? 'running'), simulatedBadge(run.simulated),
        !(run.counts && run.after_work) && el('span', { class: 'muted' }, t(run.counts ? 'repairs.earlier' : 'repairs.not_counted')))))));
}

/**
 * @param {import('./types.js').Catalog} catalog
 * @param {Partial<PhotoReading>} reading is kept up to date, so that it outlives a change of language
 * @param {Change} change
 */
function readerCard(catalog, reading, change) {
  const problem = el('div');
  const keep = el('button', { name: 'keep', class: 'primary', hidden: true }, t('repairs.keep'));
  keep.addEventListener('click', () => {
    keep.disabled = true;
    change(`photo?${new URLSearchParams({ expect: reading.expect ?? '', corners: reading.corners?.join(',') ?? '' })}`, reading.file)
      .then(() => fill(problem, remark(t('repairs.kept'))), (error) => {
        keep.disabled = false;
        fill(problem, failure(error));
      });
  });
  /** @param {PhotoReading} next */
  function onChange(next) {
    Object.assign(reading, next);
    keep.hidden = !next.result;
    keep.disabled = false;
    fill(problem);
  }
  return card('reader', t('repairs.photo'), photoReader(catalog, { start: reading, fixedModule: true, onChange }), el('div', { class: 'row' }, keep, problem));
}

/** @param {HTMLElement} root @param {string} name */
export function mount(root, name) {
  const path = `repairs/${encodeURIComponent(name)}`;
  const [problem, top, reader] = [el('div'), el('div', { class: 'stack' }), el('div')];
  const show = { top: region(top), reader: region(reader) };
  /** @type {Partial<PhotoReading>} */
  const reading = {};
  /** @type {import('./types.js').Catalog | undefined} */
  let catalog;
  let turn = 0;
  let lastRuns = '';

  /** @type {Change} */
  const change = (action, body) => post(`${path}/${action}`, body).then(load);

  async function load() {
    const mine = ++turn;
    try {
      const known = (catalog ??= await get('catalog'));
      /** @type {Repair} */
      const repair = await get(path);
      if (mine !== turn || !known) return;
      fill(problem);
      reading.module = repair.module;
      show.top(repair, () => [heading(repair, change), el('div', { class: 'lot-columns' },
        el('div', { class: 'stack' }, complaintCard(repair), faultsCard(repair)),
        el('div', { class: 'stack' }, workCard(repair), runsCard(repair)))]);
      show.reader(Boolean(repair.closed), () => !repair.closed && readerCard(known, reading, change));
    } catch (error) {
      if (mine === turn) fill(problem, retry(error, load));
    }
  }

  fill(root, el('div', { class: 'stack' }, problem, top, reader));
  load();
  const stops = [onLanguage(load), onStatus(({ sockets }) => {
    const runs = sockets.map((socket) => socket.last?.id).join();
    if (runs !== lastRuns) load();
    lastRuns = runs;
  })];
  return () => stops.forEach((stop) => stop());
}
