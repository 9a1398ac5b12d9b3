import { expect } from '@open-wc/testing';
import { derive, effect } from '../../src/index.js';
import { openStore, stored } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';

describe('effect', () => {
  it('runs now, and once for the writes of one microtask', async () => {
    const store = openStore({ initial: { a: 1, b: 1 } });
    const seen = [];
    effect((get) => seen.push(get('a') + get('b')), { store });
    expect(seen).to.deep.equal([2]);
    store.write('a', 2);
    store.write('b', 3);
    expect(seen).to.deep.equal([2]);
    await null;
    expect(seen).to.deep.equal([2, 5]);
  });

  it('does not run for what it no longer reads, or for a change that was taken back', async () => {
    const store = openStore({ initial: { side: 'left', left: 1, right: 2 } });
    const seen = [];
    effect((get) => seen.push(get(get('side'))), { store });
    await store.write('side', 'right');
    await store.write('left', 9);
    store.write('right', 9);
    await store.write('right', 2);
    expect(seen).to.deep.equal([1, 2]);
  });

  it('cleans up before each run, and once when it is stopped', async () => {
    const store = openStore({ initial: { n: 1 } });
    const log = [];
    const run = (get) => {
      const n = get('n');
      log.push(`run ${n}`);
      return () => log.push(`clean ${n}`);
    };
    const stop = effect(run, { store });
    await store.write('n', 2);
    store.write('n', 3);
    stop();
    stop();
    await nextTask();
    expect(log).to.deep.equal(['run 1', 'clean 1', 'run 2', 'clean 2']);
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('can stop itself', async () => {
    const store = openStore({ initial: { n: 1 } });
    let cleanups = 0;
    const run = (get) => {
      if (get('n') > 1) stop();
      get('other');
      return () => cleanups++;
    };
    const stop = effect(run, { store });
    await store.write('n', 2);
    expect([cleanups, store.stats().subscriptions]).to.deep.equal([2, 0]);
  });

  it('cleans up when its store closes', async () => {
    const store = openStore();
    let cleanups = 0;
    effect(() => () => cleanups++, { store });
    await store.close();
    expect(cleanups).to.equal(1);
  });

  it('loads a stored key, and runs again when it arrives', async () => {
    const store = openStore(await stored({ n: 7 }), 'n');
    const seen = [];
    effect((get) => seen.push(get('n')), { store });
    await until(() => seen.length > 1);
    expect(seen).to.deep.equal([undefined, 7]);
  });

  it('sees a derived key together with its source', async () => {
    const store = openStore({ initial: { n: 1 } });
    derive('double', (get) => get('n') * 2, { store });
    const seen = [];
    effect((get) => seen.push(`${get('n')} ${get('double')}`), { store });
    await store.write('n', 2);
    expect(seen).to.deep.equal(['1 2', '2 4']);
  });

  it('reports what it or its cleanup throws, and goes on', async () => {
    const store = openStore({ initial: { n: 1 } });
    const { errors } = store;
    const run = (get) => {
      if (get('n') === 1) throw new Error('run');
      return () => {
        throw new Error('cleanup');
      };
    };
    effect(run, { store });
    await store.write('n', 2);
    await store.write('n', 1);
    expect(errors.map((error) => error.cause.message)).to.deep.equal(['run', 'cleanup', 'run']);
  });

  it('may write what it reads, if that comes to rest', async () => {
    const store = openStore({ initial: { n: 0 } });
    const { errors } = store;
    effect((get) => get('n') < 5 && store.write('n', get('n') + 1), { store });
    await nextTask();
    expect([store.peek('n'), errors]).to.deep.equal([5, []]);
  });

  it('is stopped with a loop error where two keep waking each other', async () => {
    const store = openStore({ initial: { a: 0, b: 0 } });
    const { errors } = store;
    effect((get) => store.write('b', get('a') + 1), { store });
    effect((get) => store.write('a', get('b') + 1), { store });
    await nextTask();
    expect(errors.map((error) => error.code)).to.deep.equal(['loop']);
  });

  it('does not take many awaited writes for a loop', async () => {
    const store = openStore();
    const { errors } = store;
    let runs = 0;
    effect((get) => (get('n'), runs++), { store });
    for (let n = 0; n < 300; n++) await store.write('n', n);
    expect([runs, errors]).to.deep.equal([301, []]);
  });
});
