// The form in which a supervisor makes a module's profile. The daemon checks it, and names the field that is wrong.
import { get, post } from './api.js';
import { el, fill } from './dom.js';
import { glassPart, limitsPart, pinoutPart, selectsPart } from './profile-parts.js';
import { card, failure, field, remark, retry } from './run-parts.js';
import { may, onSession } from './session.js';
import { onLanguage, t } from './words.js';

/** @type {(root: Element) => HTMLInputElement[]} Selects are among them, and differ in nothing that is used here. */
const controlsOf = (root) => [.../** @type {NodeListOf<HTMLInputElement>} */ (root.querySelectorAll('form :is(input, select)'))];

/** @param {HTMLFormElement} form @param {Error & {cause?: any}} error */
function showProblem(form, error) {
  const key = error.cause?.field;
  const blamed = controlsOf(form).filter(({ name }) => name === key || name.startsWith(`${key}.`));
  const alone = blamed.find(({ name }) => name === key) ?? (blamed.length === 1 ? blamed[0] : null);
  const message = failure(t('profile.refused', { message: error.message }));
  message.id = 'profile-problem';
  const section = blamed[0]?.closest('section');
  if (alone) (alone.closest('.form-grid') ?? alone.closest('label'))?.after(message);
  else if (section) section.append(message);
  else form.lastElementChild?.before(message);
  alone?.setAttribute('aria-invalid', 'true');
  alone?.setAttribute('aria-describedby', message.id);
  alone?.focus();
  message.scrollIntoView({ block: 'nearest' });
}

/** @param {string} from @param {import('./profile-parts.js').Base} base @param {(saved: {name: string, path: string}) => void} onSaved */
function profileForm(from, base, onSaved) {
  const name = el('input', { name: 'name', required: true, autocomplete: 'off' });
  const description = el('input', { name: 'description', autocomplete: 'off' });
  const parts = [glassPart, pinoutPart, ...(base.own_selects ? [selectsPart] : []), limitsPart].map((part) => part(base));
  const save = el('button', { name: 'save', class: 'primary' }, t('profile.save'));
  const form = el('form', { class: 'stack' },
    card('name', t('profile.naming'), el('div', { class: 'form-grid wide' }, field('profile.name', name), field('profile.description', description))),
    parts.map(({ element }) => element), el('div', { class: 'row' }, save, remark(t('profile.save_about'))));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    form.querySelector('#profile-problem')?.remove();
    for (const control of controlsOf(form)) for (const mark of ['aria-invalid', 'aria-describedby']) control.removeAttribute(mark);
    save.disabled = true;
    const keys = Object.assign({ name: name.value.trim(), extends: from, description: description.value.trim() }, ...parts.map((part) => part.keys()));
    post('modules', keys).then(onSaved, (error) => showProblem(form, error)).finally(() => (save.disabled = false));
  });
  return form;
}

/** @param {HTMLInputElement[]} controls @param {HTMLInputElement[]} earlier the same form's, in another language */
function carryOver(controls, earlier) {
  if (controls.length !== earlier.length) return;
  controls.forEach((control, index) => {
    if (control.type === 'checkbox') control.checked = earlier[index].checked;
    else if (control.value !== earlier[index].value) {
      control.value = earlier[index].value;
      control.dispatchEvent(new Event('change'));
    }
  });
}

/** @param {HTMLElement} root @param {string} from the profile to start from; may be '' */
export function mount(root, from) {
  const barred = el('p', { class: 'banner warn' });
  const body = el('div', { class: 'stack' });

  /** @param {{name: string, path: string}} saved */
  function showSaved(saved) {
    fill(body, el('p', { class: 'banner pass profile-saved', role: 'status' }, t('profile.saved', saved)), remark(t('profile.saved_at', saved)),
      el('div', { class: 'row' }, el('a', { class: 'button primary', href: '#/' }, t('nav.station'))));
  }

  async function build() {
    /** @type {[import('./types.js').Catalog, import('./profile-parts.js').Base | null]} */
    const [catalog, base] = await Promise.all([get('catalog'), from ? get(`modules/${encodeURIComponent(from)}`) : null]);
    const start = el('select', { name: 'extends' },
      el('option', { value: '', disabled: true }, t('tools.no_module')), catalog.modules.map(({ name }) => el('option', { value: name }, name)));
    start.value = from;
    start.addEventListener('change', () => (location.hash = `#/profile/${encodeURIComponent(start.value)}`));
    const earlier = controlsOf(body);
    barred.textContent = t('needs.supervisor');
    fill(body, base ? profileForm(from, base, showSaved) : remark(t('profile.choose_base')));
    carryOver(controlsOf(body), earlier);
    fill(root, el('div', { class: 'stack' },
      el('div', { class: 'row tools-heading' }, el('h1', null, t('profile.title')), field('profile.extends', start)), barred, body));
  }

  function load() {
    build().catch((error) => fill(root, retry(error, load)));
  }

  const admit = () => void (barred.hidden = may('supervisor'));
  admit();
  load();
  const stops = [onLanguage(load), onSession(admit)];
  return () => stops.forEach((stop) => stop());
}
