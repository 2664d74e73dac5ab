// The technician's view of one run.
import { get } from './api.js';
import { addDefect, defectBanner, defectsOf } from './defect.js';
import { el, fill } from './dom.js';
import { downloads, hasEnded, lotLink, lotPath } from './lot-parts.js';
import { openRepair } from './repair-parts.js';
import { connectorCard } from './run-connector.js';
import { findingCard } from './run-findings.js';
import { moduleCard, photoCard } from './run-module.js';
import { badge, duration, facts, look, moment, NOTHING, remark, retry, runLink, simulatedBadge, term } from './run-parts.js';
import { firstLookCard, observationsCard, referenceCard, referenceFact } from './run-remarks.js';
import { stepsCard } from './run-steps.js';
import { timingCard } from './run-timing.js';
import { notesCard, otherRunsCard } from './run-unit.js';
import { language, onLanguage, t, translator } from './words.js';

/** @typedef {import('./run-types.js').Run} Run */
/** @typedef {import('./run-types.js').Advice} Advice */
/** @typedef {{headline: string, findings: Advice[], translations: Record<string, string>}} Wording */
/** @typedef {import('./words.js').Say} Say */
/** @typedef {{lot: import('./lot-types.js').Progress | null, defects: import('./defect.js').SeenDefect[], reload: () => unknown}} Later */

const POLL_MS = 1000;

/** @param {Run} run */
function runFacts(run) {
  return facts({
    module: run.module,
    plan: run.plan,
    interface: term('interface', run.interface),
    lot: run.lot ? lotLink(run.lot) : NOTHING,
    operator: run.operator ?? NOTHING,
    socket: `${run.station} / ${run.adds_to ? t('defect.by_eye') : run.socket}`,
    ...(!run.adds_to && { reference: referenceFact(run) }),
    started: moment(run.started),
    ...(!run.adds_to && { duration: run.verdict ? duration(run.duration_ms) : NOTHING }),
  });
}

/** @param {Run} run @param {string} headline @param {Say} say @param {Later} later */
function heading(run, headline, say, { lot, defects, reload }) {
  const verdict = run.verdict ?? 'running';
  const overruled = verdict === 'pass' && defects.some((defect) => !defect.voided);
  const { tone, symbol } = look(verdict);
  const reason = verdict === 'fail' ? headline || say(run.reason) : t(overruled ? 'defect.overruled' : `meaning.${verdict}`);
  return el('header', { class: 'card run-heading' },
    el('div', { class: `run-verdict ${overruled ? 'neutral' : tone}` },
      el('span', { 'aria-hidden': 'true' }, symbol), el('strong', null, t(`verdict.${verdict}`))),
    el('div', { class: 'panel' },
      el('div', { class: 'row' },
        el('h1', null, run.serial ?? t('run.no_serial')), simulatedBadge(run.simulated),
        verdict === 'pass' && !hasEnded(lot) && el('button', { name: 'defect', onclick: () => addDefect(run, reload) }, t('defect.button')),
        run.verdict && run.serial && el('button', { name: 'repair', onclick: () => openRepair(run) }, t('repairs.open')),
        run.verdict && downloads(`runs/${run.id}`, ['pdf', 'html', 'json'])),
      el('p', { class: 'run-reason' }, reason, ' ',
        (run.unfinished || !['pass', 'fail'].includes(verdict)) && el('span', { class: 'muted' },
          run.unfinished ? `(${say(run.unfinished.reason)})` : say(run.reason))),
      runFacts(run)),
    el('div', { class: 'coverage' }, el('p', { class: 'coverage-title' }, t('coverage.title')),
      el('dl', null, Object.entries(run.coverage).map(([area, state]) =>
        el('div', { 'data-area': area }, el('dt', null, term('area', area)), el('dd', null, coverageBadge(state)))))));
}

/** @param {string} state A tick here would read as "good", where it only means "looked at". */
function coverageBadge(state) {
  return state === 'checked' ? el('span', { class: 'badge covered' }, `● ${t('coverage.checked')}`) : badge('coverage', state);
}

/** @param {Run} run @param {Later} later */
function banners(run, { lot, defects }) {
  const voided = lot?.voided.find((each) => each.run_id === run.id);
  return [
    voided && el('p', { class: 'banner warn voided' }, t('run.voided', { ...voided, time: moment(voided.time) })),
    run.adds_to && el('p', { class: 'banner adds-to' }, t('defect.adds_to'), ' ', runLink(run.adds_to, t('defect.tested'))),
    defects.map(defectBanner),
    run.clock_doubtful && el('p', { class: 'banner warn clock' }, t('run.clock')),
  ];
}

/** @param {Run} run @param {Wording} wording @param {HTMLElement} notes @param {Later} later what came after the record */
function view(run, wording, notes, later) {
  const advice = wording.findings;
  const say = translator(wording.translations);
  const drawings = [moduleCard(run), photoCard(run), connectorCard(run)];
  const timing = timingCard(run.timing);
  const timingFirst = run.findings[0]?.code === 'timing';
  if (run.findings[0]?.where.signals) drawings.unshift(drawings.pop() ?? null);
  return el('div', { class: 'stack' },
    banners(run, later),
    heading(run, wording.headline, say, later),
    el('div', { class: 'run-columns' },
      el('div', { class: 'stack' }, run.findings.map((finding, index) => findingCard(finding, say, advice[index])),
        observationsCard(run, say), referenceCard(run),
        el('div', { class: 'stack run-unit' }, notes, otherRunsCard(run))),
      el('div', { class: 'stack' }, timingFirst && timing, drawings, firstLookCard(run, say))),
    !timingFirst && timing,
    stepsCard(run.steps, say),
    remark(t('run.footer', { id: run.id, version: run.version })));
}

/** @type {(run: Run) => Promise<Later['lot']>} Its lot may be one that this store never opened. */
const lotOf = async ({ lot }) => (lot ? get(`${lotPath(lot)}/progress`).catch(() => null) : null);

/** @param {HTMLElement} root @param {string} id */
export function mount(root, id) {
  const path = `runs/${encodeURIComponent(id)}`;
  const notes = notesCard(id);
  let turn = 0;
  let timer = 0;

  /** @param {boolean} [waiting] for the verdict of a run that is already on the screen */
  async function load(waiting = false) {
    const mine = ++turn;
    clearTimeout(timer);
    try {
      /** @type {Run} */
      const run = await get(path);
      const wording = await get(`${path}/advice?lang=${language()}`);
      const [lot, defects] = await Promise.all([lotOf(run), defectsOf(run.id)]);
      if (mine !== turn) return;
      if (run.verdict || !waiting) fill(root, view(run, wording, notes(), { lot, defects, reload: () => load() }));
      if (!run.verdict) timer = setTimeout(() => load(true), POLL_MS);
    } catch (error) {
      if (mine === turn) fill(root, retry(error, () => load()));
    }
  }

  fill(root, remark(t('run.loading')));
  load();
  const stopListening = onLanguage(() => load());
  return () => {
    turn++;
    clearTimeout(timer);
    stopListening();
  };
}
