import { defineCE, fixtureSync } from '@open-wc/testing';
import { render } from 'lit';
import { until } from '../support/until.js';

/** Defines `Class`, and gives an element of it that is not yet connected. */
export function create(Class, properties = {}) {
  return Object.assign(document.createElement(defineCE(Class)), properties);
}

/** Connects `element` until the end of the test, and waits for its first render. */
export async function mount(element) {
  fixtureSync('<div></div>').append(element);
  await element.updateComplete;
  return element;
}

/** Renders a template into a box that goes at the end of the test. */
export function show(template, box = fixtureSync('<div></div>')) {
  return { box, part: render(template, box) };
}

export const textOf = (element) => element.shadowRoot.textContent.trim();

/** Puts `key` on disk and out of memory, so that its next load notifies no subscriber. */
export async function evicted(store, key, value) {
  store.persistKey(key);
  await store.write(key, value);
  store.configure({ cacheSize: 0 });
  await until(() => !store.stats().resident.includes(key));
  store.configure({ cacheSize: 50 });
}
