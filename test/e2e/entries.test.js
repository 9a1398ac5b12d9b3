/* global load, reported, settled, Statekeep */
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build } from 'vite';
import { ROOT } from './support/bundle.js';
import { releasedPackage } from './support/released.js';
import { useSite } from './support/site.js';

const FEATURES = ['repeat', 'controls', 'form', 'request', 'undo', 'backup'];

const START = `
  import { onError, read, write } from 'statekeep';
  import { defineBinding, defineFunctions, settled } from 'statekeep/elements/object';
  Object.assign(globalThis, { settled, reported: [] });
  globalThis.Statekeep = { read, write, defineBinding, defineFunctions };
  onError(({ code, message }) => reported.push({ code, message }));
  write('teas', [{ id: 1, name: 'Assam' }, { id: 2, name: 'Sencha' }]);
  write('name', 'Ada');`;

/** Bundles the built package as a user's bundler does: by its `exports` and `sideEffects`. */
async function bundle(name, code) {
  const id = join(ROOT, 'test', `${name}.js`);
  const plugin = {
    name: 'page-from-text',
    resolveId: (wanted) => (wanted === id ? { id, moduleSideEffects: true } : null),
    load: (wanted) => (wanted === id ? code : null),
  };
  const { output } = await build({
    root: ROOT,
    configFile: false,
    logLevel: 'error',
    plugins: [plugin],
    build: {
      write: false,
      rolldownOptions: { input: id, output: { entryFileNames: '[name].js' } },
    },
  });
  return Object.fromEntries(output.map((file) => [`/${file.fileName}`, file.code]));
}

const pageOf = (scripts, body = '') =>
  `<!doctype html><html lang="en">${scripts.map((name) => `<script type="module" src="/${name}.js"></script>`).join('')}<body>${body}`;

const ROWS = '<template data-repeat="teas"><i>{{ item.name }}</i></template>';

/** Markup that needs one feature. `act` uses it, and `works` holds once it has had its effect. */
const CASES = {
  '<state-repeat>': {
    feature: 'repeat',
    html: '<state-repeat key="teas"><i><state-object>{{ item.name }}</state-object></i></state-repeat>',
    works: () => document.body.innerText.includes('AssamSencha'),
  },
  'data-repeat': {
    feature: 'repeat',
    html: ROWS,
    works: () => document.body.innerText.includes('AssamSencha'),
  },
  'data-bind on a control': {
    feature: 'controls',
    html: '<input data-bind="name">',
    works: () => document.querySelector('input').value === 'Ada',
  },
  $value: {
    feature: 'controls',
    html: '<input type="checkbox" data-on-change="ticked = $value; seen = true">{{ json(seen) }}',
    act: (tab) => tab.click('input'),
    works: () => document.body.innerText.includes('true'),
  },
  '<state-form>': {
    feature: 'form',
    html: '<state-form key="teas[0]"><input name="name"></state-form>',
    works: () => document.querySelector('input').value === 'Assam',
  },
  src: {
    feature: 'request',
    html: '<state-object key="cups" src="/cups.json">{{ cups[0] }}</state-object>',
    failsElement: true,
    works: () => document.body.innerText.includes('Mug'),
  },
  'request()': {
    feature: 'request',
    html: `<button data-on-click="request(cups, '/cups.json')">Load</button>{{ cups[0] }}`,
    act: (tab) => tab.click('button'),
    works: () => document.body.innerText.includes('Mug'),
  },
  undoable: {
    feature: 'undo',
    html: '<state-object key="name" undoable></state-object>',
    failsElement: true,
    works: () => document.querySelector('[undoable]').error === undefined,
  },
  'canUndo()': {
    feature: 'undo',
    html: '{{ json(canUndo(name)) }}',
    works: () => document.body.innerText.includes('false'),
  },
  'restore()': {
    feature: 'backup',
    html: `<button data-on-click="restore({ name: 'Grace' })">Restore</button>{{ name }}`,
    act: (tab) => tab.click('button'),
    works: () => document.body.innerText.includes('Grace'),
  },
};

const site = useSite(async () => {
  const loaders = FEATURES.map((name) => `${name}: () => import('statekeep/elements/${name}')`);
  const routes = {
    ...(await bundle('lazy', `${START} globalThis.load = { ${loaders} };`)),
    ...(await bundle('object', START)),
    '/released.js': await readFile(join(await releasedPackage(), 'dist/statekeep.js')),
    '/index.html': pageOf(['lazy']),
    '/bare-tag.html': pageOf(['lazy'], '<state-repeat key="teas">{{ item.name }}</state-repeat>'),
    '/cups.json': '["Mug"]',
  };
  for (const name of FEATURES) {
    Object.assign(
      routes,
      await bundle(`with-${name}`, `import 'statekeep/elements/${name}';${START}`),
    );
    Object.assign(routes, await bundle(`only-${name}`, `import 'statekeep/elements/${name}';`));
    routes[`/${name}.html`] = pageOf([`with-${name}`]);
  }
  for (const [index, { feature, html }] of Object.values(CASES).entries()) {
    const body = `<state-object>${html}</state-object>`;
    routes[`/two-scripts-${index}.html`] = pageOf(['object', `only-${feature}`], body);
  }
  const input = '<state-object><input data-bind="name"></state-object>';
  return { ...routes, '/then-released.html': pageOf(['object', 'released'], input) };
});

async function mount(address, html) {
  const tab = await site.open(address);
  await tab.evaluate((html) => {
    document.body.innerHTML = `<state-object>${html}</state-object>`;
    return settled();
  }, html);
  return tab;
}

const takeErrors = (tab) => tab.evaluate(() => reported.splice(0));
const loadLate = (tab, name) => tab.evaluate((name) => load[name]().then(settled), name);

async function assertAsksFor(tab, feature) {
  const errors = await takeErrors(tab);
  assert.deepEqual(
    errors.map(({ code }) => code),
    ['template'],
  );
  assert.ok(
    errors[0].message.includes(`import 'statekeep/elements/${feature}'`),
    errors[0].message,
  );
}

for (const [index, [markup, example]] of Object.entries(CASES).entries()) {
  const { feature, html, act, works, failsElement } = example;

  async function assertWorks(tab) {
    await act?.(tab);
    await tab.waitForFunction(works);
    assert.equal(await tab.locator('[error]').count(), 0);
    assert.deepEqual(await takeErrors(tab), []);
  }

  describe(markup, () => {
    it(`works in a bundle with statekeep/elements/${feature}`, async () => {
      await assertWorks(await mount(`/${feature}.html`, html));
    });

    it('works, with no error, when a second script brings the feature', async () => {
      await assertWorks(await site.open(`/two-scripts-${index}.html`));
    });

    for (const [where, placed] of Object.entries({
      'in the page': html,
      'in a condition': `<template data-if="name">${html}</template>`,
    })) {
      it(`names the missing import ${where}, and picks the feature up late`, async () => {
        const tab = await mount('/', placed);
        await act?.(tab);
        await assertAsksFor(tab, feature);
        assert.equal(await tab.locator('[error]').count(), failsElement ? 1 : 0);
        await loadLate(tab, feature);
        await assertWorks(tab);
      });
    }
  });
}

describe('a page with only some features', () => {
  it('shows text with data-bind, which needs no feature', async () => {
    const tab = await mount('/', '<p data-bind="name"></p>');
    assert.equal(await tab.textContent('p'), 'Ada');
    assert.deepEqual(await takeErrors(tab), []);
  });

  it('reports a tag that stands in no state element', async () => {
    const tab = await site.open('/bare-tag.html');
    await assertAsksFor(tab, 'repeat');
    await loadLate(tab, 'repeat');
    assert.equal(await tab.innerText('body'), 'AssamSencha');
  });

  it('reports the controls of all rows once, and binds old and new rows late', async () => {
    const tab = await site.open('/');
    await loadLate(tab, 'repeat');
    await tab.evaluate(() => {
      document.body.innerHTML =
        '<state-repeat key="teas"><input data-bind="item.name"></state-repeat>';
      return settled();
    });
    await assertAsksFor(tab, 'controls');
    await loadLate(tab, 'controls');
    await tab.evaluate(() => Statekeep.write('teas[2]', { id: 3, name: 'Chai' }).then(settled));
    const values = await tab.$$eval('input', (inputs) => inputs.map(({ value }) => value));
    assert.deepEqual(values, ['Assam', 'Sencha', 'Chai']);
    await tab.locator('input').first().fill('Oolong');
    assert.equal(await tab.evaluate(() => Statekeep.read('teas[0].name')), 'Oolong');
  });

  it('keeps the type of a value that was bound before the controls loaded', async () => {
    const tab = await mount(
      '/',
      '<input type="radio" data-attr-value="teas[1].id" data-bind="pick">',
    );
    await loadLate(tab, 'controls');
    await tab.click('input');
    assert.equal(await tab.evaluate(() => Statekeep.read('pick')), 2);
  });

  it('keeps an element in error until all its features have loaded', async () => {
    const tab = await mount(
      '/',
      '<state-object key="cups" src="/cups.json" undoable></state-object>',
    );
    await loadLate(tab, 'request');
    assert.match(await tab.$eval('[error]', ({ error }) => error.message), /elements\/undo/);
    await loadLate(tab, 'undo');
    assert.equal(await tab.locator('[error]').count(), 0);
  });

  for (const isFeatureFirst of [true, false]) {
    it(`prefers the page's function and binding, defined ${isFeatureFirst ? 'after' : 'before'} the feature's`, async () => {
      const tab = await site.open('/');
      const loadBoth = () => Promise.all([loadLate(tab, 'undo'), loadLate(tab, 'controls')]);
      if (isFeatureFirst) await loadBoth();
      await tab.evaluate(() => {
        Statekeep.defineFunctions({ canUndo: (name) => `own ${name}` });
        Statekeep.defineBinding('bind', (input, value) => (input.title = value));
      });
      await loadBoth();
      await tab.evaluate(() => {
        document.body.innerHTML = '<state-object><input data-bind="canUndo(name)"></state-object>';
        return settled();
      });
      assert.equal(await tab.getAttribute('input', 'title'), 'own Ada');
    });
  }

  it('takes the controls of a released copy that loads after it', async () => {
    const tab = await site.open('/then-released.html');
    await tab.waitForFunction(CASES['data-bind on a control'].works);
    assert.deepEqual(await takeErrors(tab), []);
  });
});
