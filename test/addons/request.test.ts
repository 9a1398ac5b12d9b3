import { expect } from '@open-wc/testing';
import { request } from '../../src/index.js';
import { controlledClock } from '../support/clock.js';
import { rejection } from '../support/errors.js';
import { openStore, stored } from '../support/stores.js';
import { nextTask } from '../support/until.js';

/** A source whose calls the test answers. Like careless code, it ignores its signal. */
function manualSource() {
  const calls = [];
  const source = (signal) =>
    new Promise((resolve, reject) => calls.push({ signal, resolve, reject }));
  return { calls, source };
}

// Addresses and a real server are in test/e2e/request.test.js.
describe('request, with a function', () => {
  it('shows the old value and loading meanwhile, then stores and gives the answer', async () => {
    const store = openStore({ initial: { shop: { stock: 1 } } });
    const { calls, source } = manualSource();
    const loading = [];
    store.onStatus('shop.stock', (status) =>
      loading.push([status.loading, store.peek('shop.stock')]),
    );
    const running = request('shop.stock', source, { store });
    expect(store.status('shop.name').loading).to.equal(false);
    calls[0].resolve(2);
    expect(await running).to.equal(2);
    expect(loading.map(String)).to.deep.equal(['true,1', 'false,2']);
    expect(calls[0].signal.aborted).to.equal(false);
  });

  it('lets the latest call win, however the path is spelled', async () => {
    const store = openStore();
    const { calls, source } = manualSource();
    const first = request('a.b', source, { store });
    const second = request(['a', 'b'], source, { store });
    request('a.c', source, { store });
    expect(calls.map(({ signal }) => signal.aborted)).to.deep.equal([true, false, false]);
    expect(await first).to.equal(undefined);
    expect(store.status('a.b').loading).to.equal(true);
    calls[1].resolve('new');
    await second;
    calls[0].resolve('old');
    await nextTask();
    expect([store.peek('a.b'), store.status('a.b').loading]).to.deep.equal(['new', false]);
  });

  it('keeps the value on an error, and shows that until the next call', async () => {
    const store = openStore({ initial: { n: 1 } });
    const { errors } = store;
    const cause = new Error('offline');
    const error = await rejection(
      request('n', () => Promise.reject(cause), { store }),
      'request',
    );
    expect(error).to.include({ code: 'request', path: 'n', cause });
    expect(store.status('n')).to.include({ loading: false, error });
    expect([store.peek('n'), errors]).to.deep.equal([1, []]);
    await request('n', async () => 0, { store });
    expect([store.peek('n'), store.status('n').error]).to.deep.equal([0, undefined]);
  });

  it('reads a Response, and refuses one that is not 2xx', async () => {
    const store = openStore();
    await request('n', async () => new Response('[1]'), { store });
    const failing = request('n', async () => new Response('[2]', { status: 503 }), { store });
    expect((await rejection(failing, 'request')).message).to.contain('503');
    expect(store.peek('n')).to.deep.equal([1]);
  });

  it('rejects, and does not throw, on a bad path, option, source or value', async () => {
    const store = openStore();
    await rejection(
      request('a..b', async () => 1, { store }),
      'path',
    );
    await rejection(
      request('a', async () => 1, { store, refresh: NaN }),
      'value',
    );
    await rejection(request('b', undefined, { store }), 'request');
    await rejection(
      request('c', async () => ({ run() {} }), { store }),
      'value',
    );
    await rejection(
      request('d', () => JSON.parse('{'), { store }),
      'request',
    );
    expect(await store.keys()).to.deep.equal([]);
  });

  it('wins over a stored value that loads later', async () => {
    const store = openStore(await stored({ n: 'stored' }), 'n');
    await request('n', async () => 'fresh', { store });
    expect(await store.read('n')).to.equal('fresh');
  });

  it('ends by stop(), by a signal, and with its store', async () => {
    for (const how of ['stop', 'signal', 'close']) {
      const store = openStore();
      const { calls, source } = manualSource();
      const controller = new AbortController();
      const running = request('n', source, { store, signal: controller.signal });
      await { stop: running.stop, signal: () => controller.abort(), close: store.close }[how]();
      expect(await running).to.equal(undefined);
      expect([calls[0].signal.aborted, store.status('n').loading]).to.deep.equal([true, false]);
    }
  });

  it('stores nothing when it is stopped just as the answer arrives', async () => {
    for (let delay = 0; delay < 8; delay++) {
      const store = openStore();
      const running = request('n', async () => 1, { store });
      for (let i = 0; i < delay; i++) await null;
      const before = store.peek('n');
      running.stop();
      await running;
      expect(store.peek('n')).to.equal(before);
    }
  });
});

describe('request, with refresh', () => {
  const refresh = 1000;
  let clock;
  beforeEach(() => (clock = controlledClock()));

  it('loads again quietly, also after an error, until it is stopped', async () => {
    const store = openStore();
    const { errors } = store;
    const { calls, source } = manualSource();
    const running = request('n', source, { store, refresh });
    calls[0].resolve(1);
    await clock.advance(refresh - 1);
    expect(calls).to.have.length(1);
    await clock.advance(1);
    expect([calls.length, store.status('n').loading]).to.deep.equal([2, false]);
    calls[1].reject(new Error('offline'));
    await clock.advance(refresh);
    expect([store.peek('n'), errors]).to.deep.equal([1, [store.status('n').error]]);
    calls[2].resolve(3);
    await clock.advance(refresh);
    expect([store.peek('n'), store.status('n').error]).to.deep.equal([3, undefined]);
    running.stop();
    await clock.advance(20 * refresh);
    expect([calls.length, calls[3].signal.aborted]).to.deep.equal([4, true]);
  });

  it('gives way to another source, but goes on after a reload of its own', async () => {
    const store = openStore();
    const { calls, source } = manualSource();
    request('n', source, { store, refresh });
    request('n', source, { store });
    await clock.advance(20 * refresh);
    expect(calls.map(({ signal }) => signal.aborted)).to.deep.equal([true, false]);
    calls[1].resolve(1);
    await clock.advance(refresh);
    expect(calls).to.have.length(3);
    await request('n', async () => 'other', { store });
    await clock.advance(20 * refresh);
    expect([calls.length, store.peek('n')]).to.deep.equal([3, 'other']);
  });

  it('pauses while the page is hidden', async () => {
    const store = openStore();
    let count = 0;
    // A headless page cannot be sent to the background.
    Object.defineProperty(document, 'hidden', { value: true, configurable: true });
    try {
      await request('n', async () => ++count, { store, refresh });
      await clock.advance(20 * refresh);
      expect(count).to.equal(1);
    } finally {
      delete document.hidden;
    }
    document.dispatchEvent(new Event('visibilitychange'));
    expect(count).to.equal(2);
    await clock.advance(refresh);
    expect(count).to.equal(3);
  });
});
