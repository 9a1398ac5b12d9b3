import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import axe from 'axe-core';
import { until } from '../../support/until.js';

/** Waits until `look` gives `expected`. */
export async function becomes(look, expected) {
  let actual;
  await until(
    async () => isDeepStrictEqual((actual = await look()), expected),
    () => new assert.AssertionError({ actual, expected, operator: 'deepStrictEqual' }).message,
  );
}

/** Waits until the visible elements that match `selector` have these texts. */
export function shows(page, selector, expected) {
  const texts = (nodes) =>
    nodes.filter((node) => node.checkVisibility()).map((node) => node.innerText.trim());
  return becomes(() => page.locator(selector).evaluateAll(texts), expected);
}

/** Waits until what the page has written to its default store is on disk. */
export function saved(page) {
  return page.evaluate(() => globalThis[Symbol.for('statekeep.stores')].get('default').flush());
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`),
    [],
  );
}

/**
 * Calls `look` before each frame of the tab's later pages, once they have a body. Gives a function
 * that lists what the present page has shown, without repeats.
 */
export async function recordFrames(page, look) {
  await page.addInitScript(`{
    const seen = (window.framesSeen = []);
    addEventListener('pagehide', () => (seen.length = 0));
    const note = () => {
      const value = document.body && (${look})();
      if (document.body && value !== seen.at(-1)) seen.push(value);
      requestAnimationFrame(note);
    };
    requestAnimationFrame(note);
  }`);
  return async () => {
    await page.evaluate(() => new Promise(requestAnimationFrame));
    return page.evaluate(() => window.framesSeen);
  };
}
