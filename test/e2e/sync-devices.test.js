/* global store, sync, handle, reported, Statekeep */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import manifest from '../../package.json' with { type: 'json' };
import { checkMerge, COUNTERS, DEFAULTS, edited, rounds } from '../sync/model.js';
import { becomes } from './support/checks.js';
import { todos, useDevices } from './sync/devices.js';

const world = useDevices();

describe('devices in one room', () => {
  it('merge as the model does, in seeded rounds of offline edits', async () => {
    const options = { defaults: DEFAULTS, counters: COUNTERS };
    const devices = await Promise.all([0, 1, 2].map(() => world.joined(options)));
    let base = DEFAULTS;
    const [all] = fc.sample(fc.noBias(rounds(8)), { seed: 17, numRuns: 1 });
    for (const [round, editsByDevice] of all.entries()) {
      const offlineEdits = async (device, d) => {
        await device.goOffline();
        for (const [i, edit] of editsByDevice[d].entries()) {
          const value = edited(await device.read(), base, edit, `${round}-${d}-${i}`, round);
          await device.call('write', 'todos', value);
        }
        if (round % 3 === d) {
          await device.page.reload();
          await device.sync(options);
        }
        return device.read();
      };
      const sides = await Promise.all(devices.map(offlineEdits));
      await Promise.all(devices.map((device) => device.goOnline()));
      await Promise.all(devices.map((device) => device.settled()));
      const [merged, ...others] = await Promise.all(devices.map((device) => device.read()));
      assert.deepEqual(others, [merged, merged]);
      checkMerge(merged, base, sides);
      base = merged;
    }
  });

  it("hear each other's edits as remote, which undo leaves alone", async () => {
    const a = await world.joined({ defaults: [] });
    const b = await world.joined();
    await a.run(() => {
      globalThis.history_ = Statekeep.undoable('todos');
      globalThis.origins = [];
      store.sub('todos', ({ origin }) => globalThis.origins.push(origin));
    });
    await a.add('own');
    await b.has('own');
    await b.add('other');
    await a.has('own', 'other');
    await a.run(() => globalThis.history_.undo());
    await b.has('other');
    // What was taken out can be put back.
    await a.run(() => globalThis.history_.redo());
    await b.has('own', 'other');
    assert.deepEqual(await a.run(() => globalThis.origins), ['local', 'remote', 'local', 'local']);
  });

  it('get values that plain Yjs would spoil', async () => {
    const [a, b] = [await world.joined(), await world.joined()];
    const make = () => ({
      date: new Date(5),
      '\ud83d/': 'half \ud83d',
      numbers: [-0, NaN, 2n ** 70n, undefined],
      map: new Map([[1, new Set([{ pattern: /a/g }])]]),
      bytes: new Uint16Array([1, 65535]),
    });
    await a.run(`store.write('todos', (${make})())`);
    await a.settled();
    await b.settled();
    const show = (value) =>
      JSON.stringify([
        value.date,
        value['\ud83d/'],
        [...value.bytes],
        value.bytes.constructor.name,
      ]) +
      value.numbers.map((n) => typeof n + (Object.is(n, -0) ? '-0' : n)) +
      [...value.map.get(1)][0].pattern;
    assert.equal(await b.run(`(${show})(store.peek('todos'))`), show(make()));
  });

  it('keep Blobs and excluded fields to themselves', async () => {
    const a = await world.joined({ persist: { exclude: ['*.pin'] } });
    await a.run(() => store.add('todos', { id: 1, pin: 1234, photo: new Blob(['x']) }));
    await a.settled();
    const b = await world.joined();
    assert.deepEqual(await b.read(), [{ id: 1 }]);
    assert.match((await a.status()).error, /"todos.0.photo" \(Blob\).*stays on this device/);
    await b.call('write', 'todos[id=1].done', true);
    await becomes(() => a.run(() => store.peek('todos[0].done')), true);
    const kept = () =>
      Promise.all([store.peek('todos[0].pin'), store.peek('todos[0].photo').text()]);
    assert.deepEqual(await a.run(kept), [1234, 'x']);
    assert.deepEqual(await a.run(() => reported), []);
  });

  it('add up what they counted before they first met', async () => {
    const devices = [await world.device(), await world.device()];
    for (const device of devices) {
      device.line.cut();
      await device.sync({ defaults: 0, counters: [''] });
      await device.run(() => store.update('todos', (n) => n + 2));
    }
    for (const device of devices) await device.goOnline();
    for (const device of devices) await device.shows(4);
  });

  it('compact their sync state, and go on from it', async () => {
    const a = await world.joined({ defaults: 0, counters: [''] });
    await a.run(async () => {
      for (let i = 0; i < 510; i++) await store.update('todos', (n) => n + 1).then(handle.settled);
    });
    const stored = await a.run(async (version) => {
      const { disk } = store[Symbol.for('statekeep.internals')].forSync(version);
      const log = disk.openLog('todos', ['sync', 'todos']);
      await disk.transact('readonly', async (transaction) =>
        log.apply(await log.fetch(transaction)),
      );
      return log.value.updates.length;
    }, manifest.version);
    assert.ok(stored < 20, `${stored} updates`);
    await a.page.reload();
    await (await a.sync({ counters: [''] })).run(() => store.update('todos', (n) => n + 1));
    await (await world.joined()).shows(511);
  });
});

describe('the status', () => {
  it('follows the connection and the unsent edits, also over a reload', async () => {
    const a = await world.device();
    const first = await a.run(
      (url) => (globalThis.handle = sync('todos', url)).status(),
      `${a.line.url}/room`,
    );
    assert.deepEqual(first, {
      state: 'connecting',
      pending: true,
      readOnly: false,
      error: undefined,
      conflicts: [],
    });
    const synced = { ...first, state: 'synced', pending: false, reason: undefined };
    await a.settled();
    assert.deepEqual(await a.status(), synced);
    assert.equal(await a.run(() => (store.add('todos', { id: 1 }), handle.status().pending)), true);
    await a.reaches({ pending: false });

    await a.goOffline();
    await a.add(2);
    await a.page.reload();
    const start = (url) => (globalThis.handle = sync('todos', url)).status().pending;
    assert.equal(await a.run(start, `${a.line.url}/room`), true);
    await a.reaches({ state: 'offline', pending: true, error: undefined });
    await a.run(() => void handle.onStatus((status) => (globalThis.last = status)));
    // No event says that the line is back.
    a.line.isCut = false;
    await a.settled();
    assert.equal(await a.run(() => globalThis.last === handle.status()), true);
    assert.deepEqual(await a.status(), synced);
  });

  it('is stopped for a call that has stopped, while another goes on', async () => {
    const a = await world.joined();
    await a.run(() => void (globalThis.earlier = handle));
    await (await a.sync()).run(() => globalThis.earlier.stop());
    assert.equal(await a.run(() => globalThis.earlier.status().state), 'stopped');
    await a.add(1);
    await a.settled();
    assert.equal(a.line.connections, 1);

    await a.goOffline();
    const waiting = a.run(() => {
      const settled = handle.settled().catch(({ code }) => code);
      handle.stop();
      return settled;
    });
    assert.equal(await waiting, 'sync');
    await a.add(2);
    await (await a.sync()).goOnline();
    assert.deepEqual(await (await world.joined()).read(), todos(1, 2));
  });

  it('is stopped when the store closes', async () => {
    const a = await world.joined();
    await a.call('close');
    await a.reaches({ state: 'stopped' });
    await becomes(() => a.line.connections, 0);
  });
});

describe('sync()', () => {
  it('refuses bad arguments with the reason', async () => {
    const a = await world.device();
    const found = await a.run((url) => {
      store.persistKey('short', { ttl: 1000 });
      store.persistKey('own', { scope: 'tab' });
      const calls = [
        ['short', url],
        ['own', url],
        ['todos.first', url],
        ['doc-*', url],
        ['todos'],
        ['todos', url.replace('/room', '')],
        ['todos', url.replace('ws', 'ftp')],
        ['todos', url, { counter: [] }],
        ['todos', url, { counters: '*.votes' }],
        ['statekeep:device', url],
        ['todos', url, { token: 5 }],
        ['todos', url, { store: Statekeep.createStore() }],
      ];
      return calls.map((call) => {
        try {
          return sync(...call).status().state;
        } catch (error) {
          return `${error.code}: ${error.message}`;
        }
      });
    }, `${a.line.url}/room`);
    const reasons = ['ttl', 'tab', 'whole key', 'whole key', 'a room', 'a room', 'a room'];
    [...reasons, 'no option', 'list of paths', 'an outbox', 'a string', 'have a name'].forEach(
      (reason, i) => {
        assert.match(found[i], new RegExp(`^sync: .*${reason}`));
      },
    );
    assert.equal(await a.run(() => store.status('todos').durable), false);
  });

  it('hides its state from keys() and from backups', async () => {
    const a = await world.joined({ defaults: [] });
    assert.deepEqual(await a.run(() => store.keys()), ['todos']);
    assert.doesNotMatch(await a.run(async () => `${await Statekeep.exportState()}`), /room|sync/);
  });
});
