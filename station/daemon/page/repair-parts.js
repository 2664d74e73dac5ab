// What the list of repairs, one repair and a run's view share.
import { get, post } from './api.js';
import { el } from './dom.js';
import { nameField } from './lot-parts.js';
import { field, remark } from './run-parts.js';
import { moduleAndPlan, openDialog } from './selection.js';
import { t } from './words.js';

/**
 * @typedef {{id: string, started: string, serial: string, plan: string, verdict: string | null, simulated: boolean,
 *   counts: boolean, after_work: boolean}} RepairRun
 * @typedef {{found: boolean, picture?: import('./types.js').Picture}} KeptReading
 * @typedef {object} Repair reports/schemas/repair.schema.json
 * @property {string} id
 * @property {string} return_number
 * @property {string} customer
 * @property {string} complaint
 * @property {string} serial
 * @property {string} module
 * @property {string} opened
 * @property {string} state
 * @property {boolean} simulated
 * @property {string | null} replacement
 * @property {string | null} photo_run_id
 * @property {string[]} possible_outcomes
 * @property {{state: string, serial: string, run_id: string | null, missing_checks: string[]}} test
 * @property {{symptom: string, lines: number, run_id: string}[]} faults
 * @property {{time: string, by: string | null, text: string, replacement: string | null}[]} work
 * @property {{id: string, reading: KeptReading | null} | null} photo
 * @property {{time: string, by: string | null, outcome: string, text: string | null} | null} closed
 * @property {RepairRun[]} runs
 */

/** @type {Record<string, string>} */
const TONES = { repaired: 'pass', replaced: 'pass', no_fault_found: 'pass', in_doubt: 'fail', not_repairable: 'warn' };

/** @type {(id: string) => string} */
export const repairAddress = (id) => `#/repair/${encodeURIComponent(id)}`;

/** @type {(state: string) => HTMLElement} */
export const stateBadge = (state) => el('span', { class: `badge repair-state ${TONES[state] ?? 'neutral'}` }, t(`repair.state.${state}`));

/** @type {(values: Record<string, string>) => Record<string, string | null>} */
export const given = (values) => Object.fromEntries(Object.entries(values).map(([key, value]) => [key, value || null]));

/** @type {(name: string) => HTMLElement} */
const needed = (name) => field(`column.${name}`, el('input', { name, required: true, autocomplete: 'off' }));

/** @param {{id: string, serial: string | null, module: string}} [run] of the unit */
export async function openRepair(run) {
  const unit = run
    ? [remark(`${run.serial} · ${run.module}`)]
    : [needed('serial'), field('column.module', moduleAndPlan(await get('catalog'), { module: null, plan: null }).module)];
  openDialog(t('repairs.open'), el('div', { class: 'stack' }, unit, needed('return_number'), needed('customer'),
    field('repairs.complaint', el('textarea', { name: 'complaint', required: true, rows: 3 })), nameField()),
  async (values) => {
    location.hash = repairAddress((await post('repairs', { ...given(values), run_id: run?.id })).id);
  });
}
