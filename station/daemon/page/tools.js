// A socket's bench tools: identify, self-test, show a pattern, aim the camera, and learn a reference.
import { get, onStatus, post, put } from './api.js';
import { drawPicture, el, fill, region } from './dom.js';
import { findingCard } from './run-findings.js';
import { badge, card, failure, field, remark, retry, simulatedBadge, term } from './run-parts.js';
import { reference } from './tools-reference.js';
import { language, onLanguage, t, translator } from './words.js';

/**
 * @typedef {import('./types.js').Status['sockets'][number]} Socket
 * @typedef {import('./types.js').Catalog} Catalog
 * @typedef {{socket: () => Socket, act: (request: Promise<unknown>) => void, start: (kind: string, body?: object) => void}} Bench
 * @typedef {{kind: string, controls: HTMLElement[], output: (socket: Socket) => [unknown, () => import('./dom.js').Child]}} Tool
 */

const HOLD_SECONDS = 300;
const FRAME_MS = 250;
/** The tools that keep a module powered until they are stopped. */
const LASTING = ['show', 'aim'];

/** @type {(name: string, action: () => unknown) => HTMLElement} */
const starter = (name, action) => el('button', { name, class: 'primary', 'data-starts': true, onclick: action }, t(`tools.${name}.start`));

/** @type {(bench: Bench, module: string) => void} */
function choose(bench, module) {
  const { name, selection } = bench.socket();
  // The last module's interface may be one that this module lacks, and a lot is of one module.
  bench.act(put(`sockets/${encodeURIComponent(name)}/selection`, { ...selection, module, interface: null, lot: module === selection.module ? selection.lot : null }));
}

/** @type {(socket: Socket, kind: string) => any} A result is shown only while nothing later has used the socket's tools. */
const resultOf = ({ tool, task }, kind) => (tool?.kind === kind && task?.kind !== kind ? tool.result : null);

/** @param {Socket} socket */
const sayOf = ({ tool }) => translator(tool?.translations[language()]);

/** @type {(from: string, key: string) => HTMLElement} */
const profileLink = (from, key) =>
  el('a', { class: 'button make-profile', href: `#/profile/${encodeURIComponent(from)}`, 'data-needs': 'supervisor' }, t(key));

/** @param {Bench} bench @param {Catalog} catalog @returns {Tool} */
function identify(bench, { modules }) {
  /** @type {(candidates: string[], chosen: unknown) => string} A part number's limits are not taken unasked. */
  const baseAmong = (candidates, chosen) => candidates.find((name) => name === chosen)
    ?? candidates.find((name) => modules.some((module) => module.name === name && module.generic)) ?? '';
  /** @type {(result: {controller: string | null, chips: number, candidates: string[], backpack?: {address?: string, map?: string},
   *   findings?: import('./run-types.js').Finding[]}, chosen: unknown) => HTMLElement[]} */
  const found = ({ controller, chips, candidates, backpack, findings = [] }, chosen) => (controller
    ? [el('p', { class: 'banner' }, t('tools.identify.found', { controller: controller.toUpperCase(), chips })),
      ...(backpack ? [remark(t('tools.identify.backpack', { address: backpack.address, map: backpack.map }))] : []),
      remark(t('tools.identify.choose')),
      el('div', { class: 'row candidates' }, candidates.map((name) =>
        el('button', { value: name, 'aria-pressed': `${name === chosen}`, onclick: () => choose(bench, name) }, name))),
      el('div', { class: 'row' }, profileLink(baseAmong(candidates, chosen), 'profile.from_identify'))]
    : [el('p', { class: 'banner warn' }, t(findings.length ? 'tools.identify.faulty' : 'tools.identify.nothing')),
      ...findings.map((finding) => findingCard(finding, sayOf(bench.socket())))]);
  return {
    kind: 'identify',
    controls: [starter('identify', () => bench.start('identify'))],
    output(socket) {
      const result = resultOf(socket, 'identify');
      return [[result, socket.selection.module], () => result && found(result, socket.selection.module)];
    },
  };
}

/** @param {Bench} bench @returns {Tool} */
function selftest(bench) {
  /** @param {{verdict: string, reason: string, checked: string, not_checked: string, findings: import('./run-types.js').Finding[]}} result */
  const found = (result, say = sayOf(bench.socket())) => [
    el('p', null, badge('verdict', result.verdict), ' ', t(`tools.selftest.${['pass', 'fail'].includes(result.verdict) ? result.verdict : 'none'}`),
      ' ', el('span', { class: 'muted' }, say(result.reason))),
    result.findings.map((finding) => findingCard(finding, say)),
    [['checked', result.checked], ['not_checked', result.not_checked]].map(([state, text]) =>
      text !== '' && el('p', null, el('strong', null, t(`coverage.${state}`)), ' ', el('span', { class: 'muted' }, say(text)))),
  ];
  return {
    kind: 'selftest',
    controls: [starter('selftest', () => bench.start('selftest', { golden: false })),
      starter('golden', () => bench.start('selftest', { golden: true }))],
    output(socket) {
      const result = resultOf(socket, 'selftest');
      return [result, () => result && found(result)];
    },
  };
}

/** @param {Bench} bench @param {Catalog} catalog @returns {Tool} */
function show(bench, { patterns }) {
  const argument = el('input', { name: 'argument' });
  const pattern = el('select', { name: 'pattern', onchange: explain },
    patterns.map(({ name }) => el('option', { value: name }, term('pattern', name))));
  function explain() {
    const wanted = patterns[pattern.selectedIndex].argument;
    Object.assign(argument, { value: '', disabled: !wanted, placeholder: wanted ? term('argument', wanted) : '' });
  }
  explain();
  const start = () => bench.start('show', { pattern: pattern.value + (argument.value && `:${argument.value}`), seconds: HOLD_SECONDS });
  return {
    kind: 'show',
    controls: [field('tools.show.pattern', pattern), field('tools.show.argument', argument), starter('show', start)],
    output({ task, glass }) {
      const shown = task?.kind === 'show' ? glass : null;
      return [shown, () => shown && [drawPicture(shown, t('tools.show.glass')), remark(t('tools.show.glass'))]];
    },
  };
}

/** @param {string} name Each frame is asked for when the last has come, for as long as the view is on the page. */
function viewfinder(name) {
  const image = el('img', { alt: t('tools.aim.title'), hidden: true });
  const waiting = remark(t('tools.aim.waiting'));
  const ask = () => image.isConnected && (image.src = `/api/v1/sockets/${encodeURIComponent(name)}/frame?at=${Date.now()}`);
  for (const outcome of ['load', 'error']) {
    image.addEventListener(outcome, () => {
      image.hidden = outcome === 'error';
      waiting.hidden = !image.hidden;
      setTimeout(ask, FRAME_MS);
    });
  }
  setTimeout(ask, FRAME_MS);
  return [waiting, el('div', { class: 'viewfinder' }, image)];
}

/** @param {Bench} bench @returns {Tool} */
function aim(bench) {
  return {
    kind: 'aim',
    controls: [bench.socket().camera ? starter('aim', () => bench.start('aim', { seconds: HOLD_SECONDS })) : remark(t('tools.aim.none'))],
    output: ({ name, task }) => [task?.kind === 'aim' && task.id, () => task?.kind === 'aim' && viewfinder(name)],
  };
}

/** @param {Tool} tool @param {Bench} bench */
function toolCard({ kind, controls, output }, bench) {
  const stop = el('button', { name: 'stop', class: 'danger',
    onclick: () => bench.act(post(`runs/${bench.socket().task?.id}/abort`)) }, t('tools.stop'));
  const [state, result] = [el('div'), el('div', { class: 'stack', 'aria-live': 'polite' })];
  const [showState, showResult] = [region(state), region(result)];
  return {
    element: card(kind, t(`tools.${kind}.title`), remark(t(`tools.${kind}.about`)), el('div', { class: 'controls' }, controls, stop), state, result),
    /** @param {Socket} socket */
    update(socket) {
      const working = socket.task?.kind === kind;
      const error = !working && socket.tool?.kind === kind && socket.tool.error;
      stop.hidden = !working;
      showState([working, error], () => (working ? el('p', { class: 'banner' }, t(`tools.${kind}.working`)) : error && failure(error)));
      showResult(...output(socket));
    },
  };
}

/** @param {HTMLElement} root @param {Socket} socket @param {Catalog} catalog @param {(started: Promise<{id: string}>) => void} hold
 * @returns {(socket: Socket) => void} */
function build(root, socket, catalog, hold) {
  const [problem, state] = [el('div'), el('div')];
  const showState = region(state);
  /** @type {Bench} */
  const bench = {
    socket: () => socket,
    act: (request) => void request.then(() => fill(problem), (error) => fill(problem, failure(error))),
    start(kind, body) {
      const started = post(`sockets/${encodeURIComponent(socket.name)}/${kind}`, body);
      if (LASTING.includes(kind)) hold(started);
      bench.act(started);
    },
  };
  const module = el('select', { name: 'module' }, el('option', { value: '', disabled: true }, t('tools.no_module')),
    catalog.modules.map(({ name, description }) => el('option', { value: name, title: translator(catalog.translations[language()])(description) }, name)));
  module.addEventListener('change', () => choose(bench, module.value));
  const cards = [identify, selftest, show, aim, reference].map((tool) => toolCard(tool(bench, catalog), bench));
  fill(root, el('div', { class: 'stack' },
    el('div', { class: 'row tools-heading' }, el('h1', null, t('tools.title', { socket: socket.name })), simulatedBadge(socket.simulated),
      el('a', { class: 'button', href: `#/wiring/${encodeURIComponent(socket.name)}` }, t('wiring.link')),
      field('tools.module', module), profileLink('', 'profile.title')),
    state, problem,
    el('div', { class: 'tools' }, cards.map(({ element }) => element))));
  return (latest) => {
    socket = latest;
    module.value = socket.selection.module ?? '';
    const busy = socket.task?.kind === 'run' && t('tools.busy');
    const obstacle = socket.state === 'offline' ? t('tools.offline', { reason: socket.offline_reason }) : busy;
    showState(obstacle, () => obstacle && el('p', { class: 'banner warn' }, obstacle));
    for (const button of root.querySelectorAll('[data-starts]')) button.toggleAttribute('disabled', socket.task !== null);
    for (const { update } of cards) update(socket);
  };
}

/** @param {HTMLElement} root @param {string} name */
export function mount(root, name) {
  let stopStatus = () => {};
  let mounted = true;
  /** @type {Promise<string | null>} the show or aim that this view started last */
  let held = Promise.resolve(null);
  /** @type {(started: Promise<{id: string}>) => void} */
  const hold = (started) => {
    const before = held;
    held = started.then(({ id }) => id, () => before);
  };

  async function release() {
    const id = await held;
    /** @type {import('./types.js').Status | null} */
    const status = id ? await get('status') : null;
    if (status?.sockets.some(({ task }) => task?.id === id)) await post(`runs/${id}/abort`);
  }

  /** @param {Catalog} catalog */
  function follow(catalog) {
    /** @type {((socket: Socket) => void) | null} */
    let update = null;
    stopStatus();
    stopStatus = onStatus(({ sockets }) => {
      const socket = sockets.find((candidate) => candidate.name === name);
      update = socket ? update ?? build(root, socket, catalog, hold) : null;
      if (socket) update?.(socket);
      else fill(root, failure(t('tools.unknown', { socket: name })));
    });
  }

  function load() {
    get('catalog').then((catalog) => mounted && follow(catalog), (error) => fill(root, retry(error, load)));
  }

  load();
  const stopListening = onLanguage(load);
  return () => {
    mounted = false;
    release().catch(() => null); // if it cannot be stopped, it ends when its time is up
    stopStatus();
    stopListening();
  };
}
