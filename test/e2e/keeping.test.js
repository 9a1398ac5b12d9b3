/* global store, Statekeep */
import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { useStoreSite } from './support/store-site.js';

const MB = 1024 * 1024;

const site = useStoreSite({
  // The driver would lift the limit on history changes.
  launchOptions: { ignoreDefaultArgs: ['--disable-ipc-flooding-protection'] },
  routes: () => ({
    '/worker.js': `importScripts('/store.js');
      Statekeep.persistKey('job');
      onmessage = () => Statekeep.write('job', 'finished').then(() => postMessage(0));`,
    '/frames.html': '<iframe src="/other.html"></iframe><iframe src="/other.html"></iframe>',
    '/announced': (_, response) =>
      response.writeHead(200, { 'Content-Length': 600 * MB }).write('['),
    '/endless'(_, response) {
      const chunk = Buffer.alloc(MB, ' ');
      let left = 600;
      const fill = () => {
        while (left-- > 0) if (!response.write(chunk)) return;
        response.end();
      };
      response.on('drain', fill);
      fill();
    },
  }),
});

it("a write that equals this tab's memory wins over a worker's earlier write", async () => {
  const tab = await site.openStore('job');
  const results = await tab.evaluate(async () => {
    const worker = new Worker('/worker.js');
    const results = new Set();
    for (let round = 0; round < 20; round++) {
      await store.write('job', 'idle');
      await new Promise((resolve) => ((worker.onmessage = resolve), worker.postMessage(0)));
      await store.write('job', 'idle');
      await store.flush();
      results.add(store.peek('job'));
    }
    return [...results];
  });
  assert.deepEqual(results, ['idle']);
});

describe('a page that is really left keeps, for a key that it has not loaded,', () => {
  const WRITES = {
    write: ["store.write('k', { list: [9] })", { list: [9] }],
    merge: ["store.merge('k', { n: NaN })", { list: [1], n: NaN }],
    add: ["store.add('k.list', 2n)", { list: [1, 2n] }],
    'clear of the key': ["store.clear('k')", undefined],
    'clear of everything': ['store.clear()', undefined],
  };
  const MOMENTS = {
    'before a navigation': (code) => `store.persistKey('k'); ${code}`,
    'in pagehide': (code) => `store.persistKey('k'); onpagehide = () => ${code}`,
    'declared in pagehide': (code) => `onpagehide = () => (store.persistKey('k'), ${code})`,
  };
  for (const [moment, script] of Object.entries(MOMENTS)) {
    it(`each kind of write ${moment}`, async () => {
      const tab = await site.openStore();
      const read = () => tab.evaluate(() => (store.persistKey('k'), store.read('k')));
      for (const [call, [code, expected]] of Object.entries(WRITES)) {
        await tab.evaluate(() => (store.persistKey('k'), store.write('k', { list: [1] })));
        await tab.reload();
        await Promise.all([
          tab.waitForEvent('load'),
          tab.evaluate(`${script(code)}; location.reload()`),
        ]);
        assert.deepEqual(await read(), expected, call);
      }
    });
  }
});

describe('a picked file', () => {
  async function pick() {
    const folder = await mkdtemp(join(tmpdir(), 'statekeep-file-'));
    await writeFile(join(folder, 'cv.txt'), 'x'.repeat(2000));
    const tab = await site.openStore('draft');
    await tab.evaluate(() =>
      document.body.append(Object.assign(document.createElement('input'), { type: 'file' })),
    );
    await tab.setInputFiles('input', join(folder, 'cv.txt'));
    return [tab, () => rm(folder, { recursive: true })];
  }
  const storeFile = () =>
    store.write('draft.cv', document.querySelector('input').files[0]).then(
      () => 'stored',
      ({ code }) => code,
    );

  it('that is deleted later stays stored, and its key goes on saving', async () => {
    const [tab, deleteFile] = await pick();
    assert.equal(await tab.evaluate(storeFile), 'stored');
    await deleteFile();
    // These outweigh the value, so that the whole key is written again.
    await tab.evaluate(async () => {
      for (let length = 1; length <= 5; length++)
        await store.write('draft.note', 'n'.repeat(length * 1000));
    });
    await tab.reload();
    const lengths = await tab.evaluate(async () => {
      store.persistKey('draft');
      const { cv, note } = await store.read('draft');
      return [(await cv.text()).length, note.length];
    });
    assert.deepEqual(lengths, [2000, 5000]);
  });

  it('that is gone already is refused alone', async () => {
    const [tab, deleteFile] = await pick();
    await deleteFile();
    assert.equal(await tab.evaluate(storeFile), 'value');
    await tab.evaluate(() => store.write('draft.note', 'kept'));
    assert.deepEqual(await site.stored('draft'), { note: 'kept' });
  });
});

describe("scope: 'tab'", () => {
  const readStep = () => (store.persistKey('step', { scope: 'tab' }), store.read('step'));

  it('keeps two frames of one address apart through a reload, whichever starts first', async () => {
    const tab = await site.open('/frames.html');
    for (const [step, frame] of tab.mainFrame().childFrames().entries()) {
      await frame.evaluate(readStep);
      await frame.evaluate((value) => store.write('step', value), step);
    }
    await tab.reload();
    const steps = [];
    for (const frame of tab.mainFrame().childFrames().reverse())
      steps.push(await frame.evaluate(readStep));
    assert.deepEqual(steps, [1, 0]);
  });

  // A driver switches prerendering off, so this acts out the copy of sessionStorage and its swap.
  it('waits in a prerendered page until that is shown', async () => {
    const tab = await site.openStore('step', { scope: 'tab' });
    await tab.evaluate(() => store.write('step', 3));
    const copy = await tab.evaluate(() => ({ ...sessionStorage }));
    await tab.goto(`${site.url}/other.html`);
    const seen = await tab.evaluate(async (copy) => {
      const real = { ...sessionStorage };
      Object.assign(sessionStorage, copy);
      Object.defineProperty(document, 'prerendering', { value: true, writable: true });
      store.persistKey('step', { scope: 'tab' });
      store.peek('step');
      await store.flush();
      const { loading } = store.status('step');
      const updated = store.update('step', (step) => step + 1);
      Object.assign(sessionStorage, real);
      document.prerendering = false;
      document.dispatchEvent(new Event('prerenderingchange'));
      return [loading, (await updated).data];
    }, copy);
    assert.deepEqual(seen, [true, 4]);
  });
});

it('syncUrl catches up once the browser accepts history changes again', async () => {
  const tab = await site.openStore();
  const throttled = await tab.evaluate(async () => {
    Statekeep.syncUrl('route', { replace: true });
    for (let max = 1; max <= 300; max++) await store.write('route.query.max', max);
    return location.hash;
  });
  assert.notEqual(throttled, '#/?max=300');
  await tab.waitForFunction(() => location.hash === '#/?max=300');
});

for (const address of ['/announced', '/endless']) {
  it(`request refuses an answer that is too large, and keeps the value: ${address}`, async () => {
    const tab = await site.openStore();
    const outcome = await tab.evaluate(async (url) => {
      await store.write('list', [1]);
      const { code, message } = await Statekeep.request('list', url).catch((error) => error);
      return [code, message.includes('256 MB'), store.peek('list')];
    }, address);
    assert.deepEqual(outcome, ['limit', true, [1]]);
  });
}
