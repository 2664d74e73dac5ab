// Requests to the daemon, its stream of status, the session, and the token that a station on a network asks for.
import { el } from './dom.js';
import { setSession } from './session.js';
import { t } from './words.js';

/** @typedef {import('./types.js').Status} Status */

const BASE = '/api/v1/';
const UNAUTHORIZED = 401;
const TOO_MANY_REQUESTS = 429;
const SECONDS_PER_MINUTE = 60;
const RETRY_MS = 1000;
const PROBE_EVERY_MS = 3000;
const PROBE_TIMEOUT_MS = 4000;

/** @type {Set<(status: Status) => void>} */
const statusListeners = new Set();
/** @type {Set<(connected: boolean) => void>} */
const connectionListeners = new Set();
/** @type {Status | null} */
let latest = null;
/** @type {Promise<void> | null} */
let askingForToken = null;
let askToSignIn = () => {};
/** Counts sign-ins and sign-outs, so that an answer from before one is not believed. */
let sessionTurn = 0;

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] a file is sent as it is, and anything else as JSON
 */
async function send(method, path, body) {
  const json = { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const content = body === undefined || body instanceof Blob ? { body } : json;
  try {
    return await fetch(BASE + path, { method, ...content });
  } catch (cause) {
    throw new Error(t('connection.unreachable'), { cause });
  }
}

/** @returns {Promise<void>} settled once the daemon has accepted a token */
function askForToken() {
  return new Promise((resolve) => {
    const token = el('input', { type: 'password', required: true, autocomplete: 'current-password' });
    const problem = el('p', { class: 'problem', role: 'alert' });
    const form = el('form', { class: 'stack' },
      el('h2', null, t('token.title')),
      el('label', { class: 'field' }, t('token.label'), token),
      problem,
      el('button', { class: 'primary' }, t('token.submit')));
    const dialog = el('dialog', null, form);
    dialog.addEventListener('close', () => dialog.isConnected && dialog.showModal());
    form.addEventListener('submit', async (event) => {
      event.preventDefault();
      const response = await send('POST', 'session', { token: token.value.trim() }).catch(() => null);
      problem.textContent = t(response ? 'token.refused' : 'connection.unreachable');
      if (!response?.ok) return;
      dialog.remove();
      askingForToken = null;
      resolve();
    });
    document.body.append(dialog);
    dialog.showModal();
  });
}

/**
 * Sends a request, and again with the token if that is what it lacked.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<{response: Response, answer: any}>}
 */
async function exchange(method, path, body) {
  const response = await send(method, path, body);
  const answer = await response.json().catch(() => null);
  if (answer?.needs !== 'token') return { response, answer };
  await (askingForToken ??= askForToken());
  return exchange(method, path, body);
}

/** @type {(response: Response, answer: any) => Error} */
const refusal = (response, answer) =>
  new Error(answer?.needs ? t(`needs.${answer.needs}`) : (answer?.error ?? `${response.status} ${response.statusText}`), { cause: answer });

/**
 * What lacked a user is not sent again after signing in: by then another module may be in the socket.
 * @param {string} method
 * @param {string} path below /api/v1/
 * @param {unknown} [body]
 * @returns {Promise<any>} the answer's document; a refusal is thrown as an Error with a message for people, caused by that document
 */
async function request(method, path, body) {
  const { response, answer } = await exchange(method, path, body);
  if (response.ok) return answer;
  if (answer?.needs) refreshSession();
  if (answer?.needs === 'user') askToSignIn();
  throw refusal(response, answer);
}

/** @type {(path: string) => Promise<any>} */
export const get = (path) => request('GET', path);
/** @type {(path: string, body?: unknown) => Promise<any>} */
export const post = (path, body = {}) => request('POST', path, body);
/** @type {(path: string, body: unknown) => Promise<any>} */
export const put = (path, body) => request('PUT', path, body);
/** @type {(path: string) => Promise<any>} */
export const del = (path) => request('DELETE', path);

/** A session may end by itself, or in another tab. */
async function refreshSession() {
  const turn = sessionTurn;
  const found = await exchange('GET', 'session').catch(() => null);
  if (found?.response.ok && turn === sessionTurn) setSession(found.answer);
}

/** @param {string} user a name or a badge @param {string} pin */
export async function signIn(user, pin) {
  const { response, answer } = await exchange('POST', 'session', { user, pin });
  const minutes = Math.ceil(Number(response.headers.get('Retry-After')) / SECONDS_PER_MINUTE);
  if (response.status === TOO_MANY_REQUESTS) throw new Error(t('user.wait', { minutes }));
  if (!response.ok) throw response.status === UNAUTHORIZED ? new Error(t('user.wrong')) : refusal(response, answer);
  sessionTurn++;
  setSession(answer);
}

export async function signOut() {
  const answer = await del('session');
  sessionTurn++;
  setSession(answer);
}

/** @param {() => void} ask called when a request was refused because nobody is signed in */
export function onSignInNeeded(ask) {
  askToSignIn = ask;
}

/** @returns {Promise<void>} settled when the stream is lost */
function listen() {
  return new Promise((resolve) => {
    const source = new EventSource(`${BASE}events`);
    // A pulled cable or a frozen daemon closes nothing, and scripts cannot see the stream's keep-alive comments.
    const probe = setInterval(() => {
      fetch(`${BASE}status`, { signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) }).then((reply) => reply.text()).then(refreshSession, lose);
    }, PROBE_EVERY_MS);
    function lose() {
      clearInterval(probe);
      source.close();
      resolve();
    }
    source.addEventListener('error', lose);
    source.addEventListener('status', (event) => {
      const status = (latest = JSON.parse(event.data));
      for (const listener of [...statusListeners]) listener(status);
      for (const listener of connectionListeners) listener(true);
    });
  });
}

/** Follows the station's status for as long as the page is open. */
export async function connect() {
  for (;;) {
    // An EventSource cannot tell a missing token from a missing daemon; a plain request can.
    await get('status').then(refreshSession).then(listen, () => null);
    for (const listener of connectionListeners) listener(false);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/**
 * @param {(status: Status) => void} listener called at once if a status is known, then on each change
 * @returns {() => void} stops listening
 */
export function onStatus(listener) {
  statusListeners.add(listener);
  if (latest) listener(latest);
  return () => void statusListeners.delete(listener);
}

/** @param {(connected: boolean) => void} listener */
export function onConnection(listener) {
  connectionListeners.add(listener);
}
