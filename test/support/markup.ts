import { expect } from '@open-wc/testing';
import { defineFunctions, settled } from '../../components/elements/index.js';
import { getStore } from '../../src/index.js';
import { openStore } from './stores.js';
import { until } from './until.js';

export { settled };

const pages = [];
const { warn } = console;

afterEach(async () => {
  const ended = pages.splice(0);
  console.warn = warn;
  for (const { root } of ended) root.remove();
  await settled();
  await getStore().close();
  // The next store warns about the keys that this one persisted, so no test gets that store.
  await getStore().close();
  for (const { errors } of ended) expect(errors.map(String), 'unexpected errors').to.eql([]);
});

function filled(store, state = {}) {
  for (const [key, value] of Object.entries(state)) store.write([key], value);
  return store;
}

function parse(html) {
  return Object.assign(document.createElement('div'), { innerHTML: html });
}

/** Puts `root` into the page until the test ends. A test must take the `errors` that it expects. */
function connect(root, store) {
  const errorEvents = [];
  const page = {
    root,
    store,
    errors: [],
    warnings: [],
    /** The details of the `state-saved` events. */
    saved: [],
    $: (selector) => root.querySelector(selector),
    $$: (selector) => [...root.querySelectorAll(selector)],
    field: (name) => root.querySelector(`[name="${CSS.escape(name)}"]`),
    text: (selector = '*') => textOf(root.querySelector(selector)),
    texts: (selector) => [...root.querySelectorAll(selector)].map(textOf),
    /** Writes, and waits for the render. */
    async set(path, value) {
      await store.write(path, value);
      await settled();
    },
    async click(selector, position = 0) {
      root.querySelectorAll(selector)[position].click();
      await settled();
    },
    /** Submits the first form, and waits for the submit to end. */
    async submit(button) {
      HTMLFormElement.prototype.requestSubmit.call(page.$('form'), button);
      await until(() => !page.$('state-form[submitting]'));
      await settled();
    },
    /** The errors of the `state-error` events since the last call. */
    takeErrorEvents() {
      const others = page.errors.filter((error) => !errorEvents.includes(error));
      page.errors.splice(0, Infinity, ...others);
      return errorEvents.splice(0);
    },
    /** The one error that has been reported. */
    takeError() {
      expect(page.errors.map(String)).to.have.length(1);
      return page.errors.pop();
    },
  };
  store.onError((error) => page.errors.push(error));
  console.warn = (message) => String(message).includes('Lit') || page.warnings.push(message);
  root.addEventListener('state-error', ({ detail }) => errorEvents.push(detail));
  root.addEventListener('state-saved', ({ detail }) => page.saved.push(detail));
  document.body.append(root);
  pages.push(page);
  return page;
}

async function rendered(page) {
  await settled();
  return page;
}

/** Puts `html` into the page, on the default store with `state` in it, and does not wait. */
export function insert(html, state?) {
  const store = filled(getStore(), state);
  return connect(parse(html), store);
}

/** Like `insert`, but gives `store` to every state element. */
export function insertOn(html, store) {
  const root = parse(html);
  for (const element of root.querySelectorAll('state-object, state-repeat, state-form')) {
    element.store = store;
  }
  return connect(root, store);
}

/** Like `insert`, and waits for the render. */
export function mount(html, state?) {
  return rendered(insert(html, state));
}

/** Like `insertOn`, and waits for the render. */
export function mountOn(html, store) {
  return rendered(insertOn(html, store));
}

/** Mounts `html` on a memory-only store of its own, so that one test can have many such pages. */
export function mountAlone(html, state?) {
  return mountOn(html, filled(openStore(), state));
}

/** Mounts `html` inside a `<state-object>` that has no key. */
export function bound(html, state?) {
  return mount(`<state-object>${html}</state-object>`, state);
}

export function textOf(node) {
  return node.textContent.replace(/\s+/g, ' ').trim();
}

/** The mutations below `root` that `work` causes. */
export async function mutations(root, work) {
  const records = [];
  const observer = new MutationObserver((some) => records.push(...some));
  observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  await work();
  await settled();
  records.push(...observer.takeRecords());
  observer.disconnect();
  return records;
}

/** Defines `seen(x)`, which gives `x`, and gives the list of all that it has been called with. */
export function spy() {
  const calls = [];
  defineFunctions({ seen: (value) => (calls.push(value), value) });
  return calls;
}

export function numbered(length, more = () => ({})) {
  return Array.from({ length }, (_, id) => ({ id, name: `n${id}`, ...more(id) }));
}
