/* global catalog, load, reported, settled, store, warnings */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { bundleModules, ROOT } from './support/bundle.js';
import { useSite } from './support/site.js';

const FOLDER = join(ROOT, 'components/features');
const FEATURES = readdirSync(FOLDER);

const PAGE = `
  import { onError, store } from 'statekeep';
  import { catalog } from '../components/catalog.ts';
  import { settled } from '../components/elements/core.ts';
  const load = {
    ${FEATURES.map((name) => `'${name}': () => import('../components/features/${name}/register.ts')`)},
    all: () => import('statekeep/elements'),
    development: () => import('../components/development.ts'),
  };
  Object.assign(globalThis, { catalog, load, settled, store, reported: [], warnings: [] });
  onError(({ message }) => reported.push(message));
  console.warn = (message) => message.includes('Lit') || warnings.push(message);`;

const site = useSite(async () => ({
  ...(await bundleModules({ page: PAGE })),
  '/index.html': '<!doctype html><html lang="en"><script type="module" src="/page.js"></script>',
}));

const STATE = { n: 2, word: 'b', list: [{ id: 2 }, { id: 1 }] };

async function mount(features, html, included) {
  const tab = await site.open('/');
  await tab.evaluate(
    async ({ features, html, state, included }) => {
      for (const name of features) await load[name]();
      if (included) (await load.development()).warnOfFeaturesOutside(included);
      customElements.define(
        'x-field',
        class extends HTMLElement {
          value = '';
        },
      );
      for (const key in state) store.write(key, state[key]);
      document.body.innerHTML = `<state-object>${html}</state-object>`;
      await settled();
      document.querySelector('form')?.requestSubmit();
      await settled();
    },
    { features, html, state: STATE, included },
  );
  return tab;
}

/** For each feature: markup that needs it, a selector that shows it at work, and what else it needs. */
const CASES = {
  attributes: ['<p title="{{ word }}"></p>', '[title=b]'],
  classes: ['<p class="{{ word }}"></p>', '.b', 'attributes'],
  styles: ['<p data-style-order="n"></p>', '[style*=order]'],
  properties: ['<p data-prop-title="word"></p>', '[title=b]'],
  computed: ['<p data-let-on="n" data-show="on"></p>', 'p:not([hidden])'],
  conditions: ['<template data-if="n"><p></p></template>', 'p'],
  modifiers: ['<p data-on-click.once="n++"></p>', 'p'],
  numbers: ['<p data-show="abs(n)"></p>', 'p:not([hidden])'],
  sorting: [
    '<state-repeat key="list" sort="item.id"><p data-attr-id="item.id"></p></state-repeat>',
    '[id="1"] + [id="2"]',
    'filtering',
    'attributes',
  ],
  filtering: [
    '<state-repeat key="list" filter="item.id > 1"><p></p></state-repeat>',
    'p',
    'repeat',
  ],
  select: ['<select data-bind="n"><option>1<option id="it">2</select>', '#it:checked', 'controls'],
  'number-fields': ['<input type="number" required data-bind="n">', 'input:valid', 'controls'],
  file: ['<input type="file" data-bind="photo">', 'input', 'controls'],
  editable: ['<p contenteditable data-bind="word"></p>', 'p:not(:empty)', 'controls'],
  'custom-controls': ['<x-field data-bind="word"></x-field>', 'x-field', 'controls'],
  open: ['<details data-bind-open="n"></details>', '[open]'],
  'form-lists': ['<state-form key="user"><input name="a[0]"></state-form>', 'form', 'form'],
  'form-live': ['<state-form key="user" live><input name="a"></state-form>', 'form', 'form'],
  'form-send': ['<state-form url="data:,1"><input name="a"></state-form>', 'form', 'form'],
};

for (const [feature, [html, working, ...others]] of Object.entries(CASES)) {
  describe(`the feature ${feature}`, () => {
    it('works with the bare core', async () => {
      const tab = await mount([...others, feature], html);
      assert.equal(await tab.locator(working).count(), 1);
      assert.deepEqual(await tab.evaluate(() => reported), []);
    });

    it('is named where it is left out', async () => {
      const tab = await mount(others, html);
      const [first] = await tab.evaluate(() => reported);
      assert.match(first, new RegExp(`needs a feature that is not loaded.*'${feature}'`));
    });
  });
}

describe('a lean build', () => {
  it('stores nothing from a control whose kind it lacks', async () => {
    const tab = await mount(
      ['form'],
      `<select data-bind="n"><option>1<option>2</select><input type="number" data-bind="n">
       <state-form key="order"><select name="size"><option>1</select></state-form>`,
    );
    await tab.selectOption('select', '1');
    await tab.fill('input', '7');
    assert.deepEqual(await tab.evaluate(() => [store.peek('n'), store.peek('order')]), [
      2,
      undefined,
    ]);
  });

  it('is foreseen in development, which warns of each feature that it would lack', async () => {
    const html = Object.values(CASES)
      .map(([markup]) => markup)
      .join('');
    const tab = await mount(['all'], html, ['attributes', 'repeat']);
    const named = await tab.evaluate(() => warnings.map((text) => /feature '(.+?)'/.exec(text)[1]));
    // Only the first form is submitted.
    const expected = [...Object.keys(CASES), 'text', 'controls', 'form'].filter(
      (name) => !['attributes', 'form-send'].includes(name),
    );
    assert.deepEqual(named.sort(), expected.sort());
  });
});

describe('the catalog', () => {
  const read = async () => (await site.open('/')).evaluate(() => catalog());

  it('lists every folder, with the features that its module imports', async () => {
    const entries = await read();
    const needsOf = (name) => entries.find((entry) => entry.name === name).needs;
    const closed = (names) =>
      [...new Set(names.flatMap((name) => [name, ...closed(needsOf(name))]))].sort();
    assert.deepEqual(entries.map(({ name }) => name).sort(), FEATURES.toSorted());
    // Sync is also used without any element, so it imports none.
    for (const { name, needs } of entries.filter(({ name }) => name !== 'sync')) {
      const source = readFileSync(join(FOLDER, name, 'register.ts'), 'utf8');
      const imported = [...source.matchAll(/import '\.\.\/([\w-]+)\/register/g)].map(
        ([, one]) => one,
      );
      assert.deepEqual(closed(imported), closed(needs), name);
    }
  });

  it('lists every function and binding that the features register', async () => {
    const tab = await site.open('/');
    const [registered, listed] = await tab.evaluate(async () => {
      for (const { name } of catalog()) await load[name]();
      const names = (table) => Object.keys(globalThis[Symbol.for(`statekeep.${table}`)].value);
      const bindings = names('bindings').map((name) => `data-${name.replace(/-$/, '-*')}`);
      const all = catalog().flatMap(({ functions, attributes }) => [...functions, ...attributes]);
      return [[...names('functions'), ...bindings], all];
    });
    const ofCore = ['data-on-*', 'data-ref', 'data-show'];
    assert.deepEqual(registered.filter((name) => !listed.includes(name)).sort(), ofCore);
  });
});
