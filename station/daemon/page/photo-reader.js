// Takes a photograph of a module, has the daemon read it, and shows the dots beside it. Nothing is stored.
import { post } from './api.js';
import { drawPicture, el, fill, placeOfDot, svg } from './dom.js';
import { cornerPicker } from './photo-corners.js';
import { findingCard } from './run-findings.js';
import { failure, field, remark, term } from './run-parts.js';
import { language, t, translator } from './words.js';

/**
 * @typedef {{cause: string, rows: number[], columns: number[], dots: number[][]}} DoubtfulArea
 * @typedef {object} Inspection the answer of POST inspect; what follows `preview` is there only when `found` is true
 * @property {boolean} found
 * @property {string | null} verdict
 * @property {string | null} reason
 * @property {import('./run-types.js').Finding[]} findings
 * @property {Record<string, Record<string, string>>} translations
 * @property {import('./photo-corners.js').Preview | null} preview
 * @property {import('./types.js').Picture} picture
 * @property {number[]} corners
 * @property {number} pixels_per_dot
 * @property {string | null} warning
 * @property {boolean} upright_assumed
 * @property {DoubtfulArea[]} doubtful_areas
 * @property {{on: number, off: number, doubtful: number}} tested
 */
/**
 * @typedef {object} PhotoReading
 * @property {File | null} file
 * @property {string} module
 * @property {string} expect a pattern's name, or '' for none
 * @property {number[] | null} corners those that the user gave; null while the panel is searched for
 * @property {Inspection | null} result of exactly the four above; null while there is none
 */

const BYTES_PER_MIB = 2 ** 20;
const MOST_AREAS_LISTED = 6;
/** The patterns of one frame whose dots are known without a setting. */
const EXPECTABLE = /^(all-|checkerboard|stripes-|border)/;

/** @param {Inspection} result */
function markedDots({ picture, doubtful_areas: areas, findings }) {
  const drawing = drawPicture(picture, t('reader.dots'));
  const [across, down] = [picture.cell_width, picture.cell_height].map((cell) => (/** @type {number} */ dot) => placeOfDot(dot, cell));
  /** @type {(left: number, top: number, right?: number, bottom?: number) => string} */
  const box = (left, top, right = left, bottom = top) => `M${across(left)} ${down(top)}H${across(right) + 1}V${down(bottom) + 1}H${across(left)}z`;
  const faulty = findings.flatMap(({ where }) => [
    ...(where.rows ?? []).map((y) => box(0, y, picture.width - 1, y)),
    ...(where.columns ?? []).map((x) => box(x, 0, x, picture.height - 1)),
    ...(where.dots ?? []).map(([x, y]) => box(x, y))]);
  drawing.append(svg('path', { class: 'reader-doubtful', d: areas.flatMap(({ dots }) => dots.map(([x, y]) => box(x, y))).join('') }),
    svg('path', { class: 'reader-faulty', d: faulty.join('') }));
  return drawing;
}

/** @param {DoubtfulArea[]} areas */
function doubts(areas) {
  /** @type {(numbers: number[]) => string} */
  const span = (numbers) => (numbers.length > 1 ? `${numbers[0]}–${numbers.at(-1)}` : `${numbers[0]}`);
  return el('div', { class: 'reader-doubts' }, el('strong', null, t('reader.doubtful')), el('ul', null,
    areas.slice(0, MOST_AREAS_LISTED).map(({ cause, rows, columns }) =>
      el('li', null, t('reader.area', { cause: t(`reader.cause.${cause}`), rows: span(rows), columns: span(columns) }))),
    areas.length > MOST_AREAS_LISTED && el('li', null, t('reader.more_areas', { count: areas.length - MOST_AREAS_LISTED }))));
}

/**
 * One picture tests each dot in one state only, so a match is never shown as a module's PASS.
 * @param {Inspection} result
 * @param {boolean} searched whether the panel was searched for, and not given by its corners
 */
function outcome(result, searched) {
  const translated = translator(result.translations[language()]);
  /** @type {import('./words.js').Say} */
  const say = (english) => translated(english).replace('--corners', 'corners');
  /** @type {(tone: string, text: string) => HTMLElement} */
  const banner = (tone, text) => el('p', { class: `banner reader-verdict ${tone}` }, text);
  const { verdict, tested, picture } = result;
  const reason = say(result.reason ?? result.warning ?? '');
  if (!result.found) return [banner('warn', searched ? t('reader.not_found') : t('reader.not_read', { reason }))];
  const headline = {
    pass: () => banner('', t('reader.matches')),
    fail: () => banner('fail', t('reader.faulty', { count: result.findings.length })),
  }[verdict ?? ''] ?? (() => banner(reason ? 'warn' : '', reason ? t('reader.unsure', { reason }) : t('reader.unjudged')));
  return [
    headline(),
    markedDots(result),
    remark([t('reader.size', { width: picture.width, height: picture.height, pixels: result.pixels_per_dot }),
      result.upright_assumed && t('reader.upright'), tested.on + tested.off > 0 && t('reader.tested', tested)].filter(Boolean).join(t('space'))),
    verdict === 'fail' && result.warning && el('p', { class: 'banner warn' }, say(result.warning)),
    result.doubtful_areas.length > 0 && doubts(result.doubtful_areas),
    ...result.findings.map((finding) => findingCard(finding, say)),
  ];
}

/**
 * @param {import('./types.js').Catalog} catalog
 * @param {object} [options]
 * @param {Partial<PhotoReading>} [options.start] what to begin with, such as an earlier reader's state
 * @param {boolean} [options.fixedModule] the module is `start`'s, and cannot be chosen
 * @param {(reading: PhotoReading) => void} [options.onChange] called when any part of the reading changes
 * @returns {HTMLElement} in the page's present language
 */
export function photoReader(catalog, { start = {}, fixedModule = false, onChange = () => {} } = {}) {
  /** @type {PhotoReading} */
  const state = { file: null, module: '', expect: '', corners: null, ...start, result: null };
  /** @type {ReturnType<typeof cornerPicker> | null} */
  let picker = null;
  /** Counts changes, so that the answer to an earlier request is dropped. */
  let turn = 0;
  let queue = Promise.resolve();
  const limit = { limit: catalog.max_photo_bytes / BYTES_PER_MIB };

  const chooser = el('input', { type: 'file', name: 'photo', class: 'unseen', accept: 'image/jpeg,image/png,image/bmp,.pgm,.ppm' });
  const chosen = el('strong', null, state.file?.name ?? t('reader.drop'));
  const module = el('select', { name: 'module' }, el('option', { value: '', disabled: true }, t('tools.no_module')),
    catalog.modules.map(({ name }) => el('option', { value: name }, name)));
  const expect = el('select', { name: 'expect' }, el('option', { value: '' }, t('reader.expect_nothing')),
    catalog.patterns.filter(({ name }) => EXPECTABLE.test(name)).map(({ name }) => el('option', { value: name }, term('pattern', name))));
  module.value = state.module;
  expect.value = state.expect;
  const photograph = el('div', { class: 'stack' });
  const result = el('div', { class: 'stack reader-result', 'aria-live': 'polite' });
  const element = el('div', { class: 'stack photo-reader' },
    el('div', { class: 'controls' }, !fixedModule && field('reader.module', module), field('reader.expect', expect)),
    el('label', { class: 'drop-zone' }, chooser, chosen, el('span', { class: 'muted' }, t('reader.limit', limit))),
    el('div', { class: 'reader-columns' }, photograph, result));

  /** @param {Partial<PhotoReading>} changes @param {import('./dom.js').Child} shown */
  function change(changes, shown) {
    turn++;
    Object.assign(state, { result: null }, changes);
    fill(result, shown);
    onChange({ ...state });
  }

  /** @param {import('./photo-corners.js').Preview} preview */
  function showPhotograph(preview) {
    const made = cornerPicker(preview, () => change({ corners: made.corners() }, el('p', { class: 'banner' }, t('reader.moved'))));
    fill(photograph, made.element, remark(t('reader.corners')), el('div', { class: 'row' },
      el('button', { type: 'button', name: 'read', class: 'primary', onclick: () => read({ corners: made.corners() }) }, t('reader.read')),
      el('button', { type: 'button', name: 'search', onclick: () => read({ corners: null }) }, t('reader.search'))));
    return made;
  }

  /** @type {(corners: number[] | null) => Promise<Inspection>} */
  const ask = (corners) =>
    post(`inspect?${new URLSearchParams({ module: state.module, expect: state.expect, corners: corners?.join(',') ?? '' })}`, state.file);

  /** @param {number} mine */
  async function fetchResult(mine) {
    // Only a search brings the picture of the photograph.
    const preview = !picker && state.corners && mine === turn ? (await ask(null)).preview : null;
    const answer = mine === turn ? await ask(state.corners) : null;
    if (!answer || mine !== turn) return;
    const shown = preview ?? answer.preview;
    picker ??= shown && showPhotograph(shown);
    if (answer.found || state.corners) picker?.place(state.corners ?? answer.corners);
    change({ result: answer }, outcome(answer, !state.corners));
  }

  /** @param {Partial<PhotoReading>} changes One upload follows another, as the daemon takes only a few at once. */
  function read(changes) {
    const { file, module: name } = { ...state, ...changes };
    change(changes, file && el('p', { class: name ? 'banner' : 'banner warn' }, t(name ? 'reader.reading' : 'reader.choose_module')));
    const mine = turn;
    if (file && name) queue = queue.then(() => fetchResult(mine)).catch((error) => void (mine === turn && fill(result, failure(error))));
  }

  /** @param {File | undefined} file */
  function take(file) {
    if (!file) return;
    picker = null;
    fill(photograph);
    chosen.textContent = file.name;
    chooser.value = '';
    if (file.size > catalog.max_photo_bytes) change({ file: null, corners: null }, failure(t('reader.too_large', limit)));
    else read({ file, corners: null });
  }

  chooser.addEventListener('change', () => take(chooser.files?.[0]));
  module.addEventListener('change', () => read({ module: module.value }));
  expect.addEventListener('change', () => read({ expect: expect.value }));
  for (const kind of ['dragover', 'dragleave', 'drop']) {
    element.addEventListener(kind, (event) => {
      event.preventDefault();
      element.classList.toggle('dropping', kind === 'dragover');
    });
  }
  element.addEventListener('drop', (event) => take(event.dataTransfer?.files[0]));
  if (state.file) read({});
  return element;
}
