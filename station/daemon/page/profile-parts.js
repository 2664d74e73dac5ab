// The parts of a profile's form. Each gives its own keys of the profile, and each control is named after its key.
import { el, fill } from './dom.js';
import { card, field, NOTHING, remark, term } from './run-parts.js';
import { t } from './words.js';

/**
 * @typedef {Record<string, any>} Keys of a profile or a pinout
 * @typedef {{profile: Keys, own_selects: boolean, contacts: string[], pinouts: Keys[]}} Base the answer of GET modules/NAME
 * @typedef {{element: HTMLElement, keys: () => Keys}} Part
 */

const OWN_PINS = 'custom';
const SELECTS = ['CS1', 'CS2', 'CS3'];
const MOST_CHIPS = 3;
const TIMES = ['t_cyc', 't_pweh', 't_pwel', 't_as', 't_ah', 't_dsw', 't_dhw', 't_ddr', 't_dhr', 't_reset', 't_exec', 't_clear'];
const SUPPLY_LIMITS = ['vdd_min_v', 'vdd_v', 'vdd_max_v', 'logic_current_max_ma', 'backlight_current_min_ma', 'backlight_current_max_ma',
  'vee_min_v', 'vee_max_v'];

/** @type {(name: string, more?: import('./dom.js').Attributes) => HTMLInputElement} */
const number = (name, more) => el('input', { name, type: 'number', step: 'any', ...more });
/** @type {(label: string, control: HTMLElement) => HTMLElement} */
const labelled = (label, control) => el('label', { class: 'field' }, label, control);
/** @type {(label: string, control: HTMLElement) => HTMLElement} */
const ticked = (label, control) => el('label', { class: 'tick' }, control, label);
/** @type {(...children: import('./dom.js').Child[]) => HTMLElement} */
const grid = (...children) => el('div', { class: 'form-grid' }, ...children);
/** @type {(controls: (HTMLInputElement | HTMLSelectElement)[]) => Keys} Those that are filled in, by the last part of their names. */
const numbers = (controls) =>
  Object.fromEntries(controls.filter(({ value }) => value !== '').map(({ name, value }) => [name.split('.').at(-1), Number(value)]));

/** @param {Base} base @returns {Part} */
export function glassPart({ profile }) {
  const sides = ('columns' in profile ? ['columns', 'rows'] : ['width', 'height']).map((name) =>
    number(name, { value: profile[name], required: true, step: 1 }));
  const pitch = ['across', 'down'].map((axis, index) => number(`dot_pitch_mm.${axis}`, { value: profile.dot_pitch_mm?.[index] }));
  const layout = el('select', { name: 'layout' }, ['plain', 'columns' in profile ? 'split' : 'folded'].map((name) =>
    el('option', { value: name, selected: name === profile.layout }, t(`profile.layout.${name}`))));
  const backlight = el('input', { type: 'checkbox', name: 'backlight', checked: profile.backlight });
  const checked = el('input', { type: 'checkbox', name: 'size_checked', required: true });
  for (const side of sides) {
    side.addEventListener('input', () => {
      checked.checked = false;
      for (const axis of pitch) if (axis.value === axis.defaultValue) axis.value = ''; // it was that of another glass
    });
  }
  return {
    element: card('size', t('profile.glass'), remark(t('profile.glass_about')),
      grid(sides.map((side) => field(`profile.${side.name}`, side)), field('profile.layout', layout),
        field('profile.pitch_across', pitch[0]), field('profile.pitch_down', pitch[1])),
      ticked(t('profile.backlight'), backlight), ticked(t('profile.size_checked'), checked)),
    keys() {
      const given = Object.values(numbers(pitch));
      return { ...numbers(sides), layout: layout.value, dot_pitch_mm: given.length ? given : null, backlight: backlight.checked };
    },
  };
}

/** @param {Keys} pinout */
function pinStrip(pinout) {
  const names = new Map(Object.entries(pinout).filter(([key]) => key !== 'name').map(([name, pin]) => [pin, name]));
  return el('ol', { class: 'pin-strip' }, Array.from({ length: Math.max(...names.keys()) }, (_, index) =>
    el('li', null, el('strong', null, index + 1), names.get(index + 1) ?? NOTHING)));
}

/** @param {Base} base @returns {Part} No pinout is chosen at first, not even the base's. */
export function pinoutPart({ profile, contacts, pinouts }) {
  const own = profile.pinout;
  const choice = el('select', { name: 'pinout', required: true }, el('option', { value: '' }, t('profile.pinout_choose')),
    pinouts.map(({ name }) => el('option', { value: name }, name === own.name ? t('profile.pinout_of_base', { name }) : name)),
    el('option', { value: OWN_PINS }, t('profile.pinout_own')), el('option', { value: 'unknown' }, t('profile.pinout_unknown')));
  const pins = contacts.map((name) => number(`pinout.${name}`, { value: own[name], step: 1 }));
  const byPin = el('fieldset', { class: 'form-grid pins', hidden: true, disabled: true }, pins.map((pin, index) => labelled(contacts[index], pin)));
  const shown = el('div');
  const checked = el('input', { type: 'checkbox', name: 'pinout_checked', required: true });
  const confirmation = ticked(t('profile.pinout_checked'), checked);
  /** @type {HTMLInputElement[]} */
  const interfaces = profile.interfaces.map((/** @type {string} */ name) =>
    el('input', { type: 'checkbox', name: `interfaces.${name}`, value: name, checked: true }));
  choice.addEventListener('change', () => {
    checked.checked = false;
    const named = pinouts.find(({ name }) => name === choice.value);
    if (named) pins.forEach((pin, index) => (pin.value = named[contacts[index]] ?? ''));
    fill(shown, named && pinStrip(named), choice.value === 'unknown' && el('p', { class: 'banner warn' }, t('profile.pinout_unknown_about')));
    byPin.hidden = byPin.disabled = choice.value !== OWN_PINS;
    confirmation.hidden = checked.disabled = choice.value === 'unknown';
  });
  byPin.addEventListener('input', () => (checked.checked = false));
  return {
    element: card('pinout', t('profile.connector'), remark(t('profile.connector_about')), field('profile.pinout', choice), shown, byPin, confirmation,
      el('div', { class: 'row', hidden: interfaces.length < 2 }, el('span', { class: 'muted' }, t('profile.interfaces')),
        interfaces.map((box) => ticked(term('interface', box.value), box)))),
    keys: () => ({
      pinout: choice.value === OWN_PINS ? numbers(pins) : choice.value,
      interfaces: interfaces.filter((box) => box.checked).map(({ value }) => value),
    }),
  };
}

/** @param {Base} base @returns {Part} */
export function selectsPart({ profile }) {
  const rows = Array.from({ length: MOST_CHIPS }, (_, chip) => SELECTS.map((line) =>
    el('select', { name: `selects.${chip}.${line}`, 'aria-label': `${t('run.chip', { chip })} ${line}` }, el('option', { value: '' }, NOTHING),
      ['low', 'high'].map((word, level) => el('option', { value: level, selected: profile.selects[chip]?.[line] === level }, t(`profile.level.${word}`))))));
  return {
    element: card('selects', t('profile.selects'), remark(t('profile.selects_about')), el('table', { class: 'selects' },
      el('tr', null, el('td'), SELECTS.map((line) => el('th', { scope: 'col' }, line))),
      rows.map((row, chip) => el('tr', null, el('th', { scope: 'row' }, t('run.chip', { chip })), row.map((level) => el('td', null, level)))))),
    keys: () => ({ selects: rows.map(numbers).filter((levels) => Object.keys(levels).length) }),
  };
}

/** @param {Base} base @returns {Part} */
export function limitsPart({ profile }) {
  const labels = [...SUPPLY_LIMITS.map((key) => [key, t(`profile.limit.${key}`)]),
    ...TIMES.filter((name) => name !== 't_clear' || 't_clear_ns' in profile.limits).map((name) => [`${name}_ns`, `${term('parameter', name)} (ns)`])];
  const limits = labels.map(([key]) => number(`limits.${key}`, { placeholder: profile.limits[key] ?? t('profile.no_limit'), title: key }));
  return {
    element: card('limits', t('profile.limits'), remark(t('profile.limits_about')), grid(limits.map((limit, index) => labelled(labels[index][1], limit)))),
    keys: () => ({ limits: numbers(limits) }),
  };
}
