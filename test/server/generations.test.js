import assert from 'node:assert/strict';
import { once } from 'node:events';
import { describe, it } from 'node:test';
import * as Y from 'yjs';
import { connectPeer } from '../e2e/sync/peer.js';
import { until } from '../support/until.js';
import { idOf, join, RawDevice, read, updateOf, valueOf, withNames, write } from './raw-device.js';
import { start, stores } from './servers.js';

const FIRST = { generation: '', version: 1 };

/** Attaches with a higher version, and gives the function that then seeds `value`. */
async function prepareSeed(server, value, version = 2) {
  const device = await join(server, { version });
  const { revision } = device.state;
  return () => device.request({ type: 'seed', data: updateOf(value), revision });
}

const upgrade = async (server, value, version) => (await prepareSeed(server, value, version))();

async function standingOf(server, held, options) {
  return (await (await new RawDevice(options).connect(server)).attach(held)).held;
}

/** Replaces a list of 50 items until `isDone()`, and gives the last list that was sent. */
async function churn(device, isDone, limit = 100) {
  for (let round = 0; round < limit; round++) {
    const list = Array.from({ length: 50 }, () => ({ id: crypto.randomUUID(), n: round }));
    device.answer = await device.edit(() => list).upload();
    await device.request({ type: 'upload' });
    if (isDone()) return list;
    if (device.closed) break;
  }
  return undefined;
}

describe('a seed', () => {
  it('begins a generation, and ends the attachments of the last one', async () => {
    const server = await start();
    const old = await write(server, ['old']);
    assert.equal((await upgrade(server, ['new'])).type, 'ack');
    await until(() => old.closed?.reason === 'moved');
    const welcome = await old.attach(FIRST);
    assert.deepEqual([welcome.version, welcome.held], [2, 'sealed']);
    assert.deepEqual(valueOf((await old.fetch()).data), ['old']);
    assert.equal((await old.edit(() => ['late']).upload()).reason, 'outdated');
    assert.deepEqual(await read(server, { version: 2 }), ['new']);
  });

  it('is refused if the room has changed since it was migrated', async () => {
    const server = await start();
    const old = await write(server, ['old']);
    const seed = await prepareSeed(server, ['migrated']);
    await old.edit((list) => [...list, 'since']).upload();
    assert.equal((await seed()).reason, 'moved');
    assert.deepEqual(await read(server), ['old', 'since']);
  });

  it('gets its turn in a room that is never quiet', async () => {
    const server = await start();
    const old = await write(server, { n: 0 });
    const edit = () => old.edit(({ n }) => ({ n: n + 1 })).upload();
    const first = await prepareSeed(server, 'first try');
    await edit();
    assert.equal((await first()).reason, 'moved');
    const second = await prepareSeed(server, 'second try');
    const late = edit();
    old.socket.ping();
    await once(old.socket, 'pong');
    assert.equal((await second()).type, 'ack');
    assert.equal((await late).reason, 'moved');
  });

  it('that never comes holds the others up only for a while', async () => {
    const server = await start();
    const old = await write(server, 0);
    const first = await prepareSeed(server, 'first try');
    await old.edit(() => 1).upload();
    await first();
    await prepareSeed(server, 'never sent');
    const answers = [old.edit(() => 2).upload(), old.request({ type: 'diff' })];
    assert.equal(valueOf((await answers[1]).data), 2);
    assert.equal((await answers[0]).type, 'ack');
  });

  it('is taken from only one of two devices', async () => {
    const server = await start();
    await write(server, 'old');
    const seeds = [await prepareSeed(server, 0), await prepareSeed(server, 1)];
    const answers = (await Promise.all(seeds.map((seed) => seed()))).map(({ type }) => type);
    assert.deepEqual(answers.toSorted(), ['ack', 'closed']);
    assert.equal(await read(server, { version: 2 }), answers.indexOf('ack'));
  });

  it('is refused from a reader, and for the version that the room has', async () => {
    const server = await start({ auth: (token) => token || 'write' });
    const data = updateOf('seeded');
    const writer = await (await write(server, 'old')).catchUp();
    const { revision } = writer.state;
    assert.equal((await writer.request({ type: 'seed', data, revision })).reason, 'outdated');
    const reader = await join(server, { version: 2, token: 'read' });
    assert.equal((await reader.request({ type: 'seed', data, revision })).reason, 'denied');
    assert.equal(await read(server), 'old');
  });

  for (const writes of [0, 1]) {
    it(`leaves the old generation whole if the server is killed after ${writes} writes`, async () => {
      const server = await start();
      await write(server, ['old']);
      let left = writes;
      server.beforeWrite = () => left-- || server.kill();
      assert.equal((await upgrade(server, ['new'])).type, 'cut');
      server.beforeWrite = undefined;
      await server.start();
      const device = await join(server);
      assert.equal(await standingOf(server, FIRST), 'current');
      await device.edit((list) => [...list, 'since']).upload();
      await upgrade(server, ['new']);
      await device.attach(FIRST);
      assert.deepEqual(valueOf((await device.fetch()).data), ['old', 'since']);
    });
  }

  it('keeps the times of the cells that keep their names', async () => {
    const server = await start();
    const old = await join(server);
    await old.edit(() => ({ kept: 1, renamed: 2 })).upload(3600_000);
    await upgrade(server, { kept: 1, other: 2 });
    await old.attach(FIRST);
    const hours = async (of, maxAge) =>
      (await old.request({ type: 'ages', of, maxAge })).ages.map(
        ([cell, age]) => `${cell} ${Math.round(age / 3600_000)}`,
      );
    assert.deepEqual(await hours('current', Infinity), [' 1', '/.kept 1']);
    assert.deepEqual(await hours('held', 1e7), [' 1', '/.kept 1', '/.renamed 1']);
    assert.deepEqual(await hours('held', 1e6), []);
  });
});

describe('a sealed document', () => {
  it('is given only to a device that shows that it held it', async () => {
    const server = await start();
    await write(server, ['secret']);
    await upgrade(server, []);
    const second = idOf(await join(server, { version: 2 }));
    await upgrade(server, [], 3);
    const stranger = await new RawDevice({ version: 3 }).connect(server);
    await stranger.attach(FIRST);
    assert.equal(valueOf((await stranger.fetch()).data), undefined);
    const guess = { ...second, generation: second.generation.replace(/[^.]+$/, 'guess') };
    assert.equal((await stranger.attach(guess)).held, 'expired');
    assert.equal((await stranger.fetch()).reason, 'moved');
    assert.ok(!stranger.hasSeen('secret'));
    assert.equal(await standingOf(server, second), 'sealed');
  });

  it('is deleted after its time', async (t) => {
    t.mock.timers.enable({ apis: ['setInterval'] });
    const server = await start({ keepSealed: 30 });
    const ageOfCopy = async (days) => {
      const [[, [entry]]] = [...server.logs].filter(([name]) => name.startsWith('#sealed#'));
      entry.at = new Date(Date.now() - days * 24 * 3600_000);
      t.mock.timers.tick(6 * 3600_000);
      return standingOf(server, FIRST);
    };
    await write(server, ['old']);
    await upgrade(server, []);
    assert.equal(await ageOfCopy(29), 'sealed');
    assert.equal(await ageOfCopy(31), 'expired');
  });
});

describe('a server that has lost its data', () => {
  it('is refilled under the old id, in parts, and only once', async () => {
    const server = await start({ maxPayload: 2000 });
    await write(server, 'old');
    const value = ['x'.repeat(9000)];
    await upgrade(server, value);
    const devices = [await join(server, { version: 2 }), await join(server, { version: 2 })];
    const held = idOf(devices[0]);
    server.wipe();
    await server.start();
    for (const device of devices) {
      const welcome = await (await device.connect(server)).attach(held);
      assert.deepEqual([welcome.held, welcome.isEmpty], ['unknown', true]);
    }
    const data = Y.encodeStateAsUpdate(devices[0].doc);
    const answers = devices.map((device) => device.request({ type: 'seed', data, refill: true }));
    assert.deepEqual((await Promise.all(answers)).map(({ type }) => type).sort(), [
      'ack',
      'closed',
    ]);
    assert.equal((await devices[1].attach(held)).held, 'current');
    assert.deepEqual(await read(server, { version: 2 }), value);
  });
});

describe('compaction', () => {
  it('comes by itself when garbage outweighs the data, and keeps the value', async () => {
    const server = await start();
    const device = await write(server, []);
    const list = await churn(device, () => device.closed);
    assert.equal(device.answer.type, 'ack');
    const fresh = await join(server);
    assert.deepEqual(fresh.value, list);
    assert.ok(fresh.state.data.length < 15_000);
    assert.equal(await standingOf(server, FIRST), 'sealed');
  });

  it('waits while an older device has been seen lately, until the room is full', async () => {
    const server = await start({ maxDocument: 300_000 });
    const device = await write(server, []);
    (await connectPeer(server, { name: device.name }).settled()).close();
    server.kill();
    await server.start();
    await (await device.connect(server)).attach(FIRST);
    await churn(device, () => device.closed);
    assert.equal(device.answer.type, 'closed');
    await device.attach(FIRST);
    assert.ok((await device.fetch()).data.length > 280_000);
    assert.equal((await read(server)).length, 50);
  });

  it('on request leaves no trace of deleted data, and an absent device can still merge', async () => {
    const server = await start();
    const item = (id) => ({ id, text: `text of ${id}`, [`field of ${id}`]: 1 });
    const device = await write(server, [item('earlier'), item('kept')]);
    await device.edit((list) => list.slice(1)).upload();
    await server.compact('room');
    const [absent, editor] = [
      await write(server, [item('kept'), item('later')]),
      await join(server),
    ];
    editor.deafen();
    await absent.edit((list) => list.slice(0, 1)).upload();
    await editor.edit((list) => void (list[1].text = 'hidden edit')).upload();
    const held = idOf(absent);
    absent.deafen().edit((list) => [...list, { id: 'later', text: 'again' }]);
    await server.compact('room');
    await server.compact('room');
    for (const text of ['earlier', 'later', 'hidden']) assert.ok(!stores(server, text), text);
    assert.ok(stores(server, 'text of kept'));

    assert.equal((await absent.attach(held)).held, 'sealed');
    const { store } = absent.doc;
    const nameOf = (id) =>
      id.clock < Y.getState(store, id.client) && Y.getItem(store, id).parentSub;
    const sealed = withNames((await absent.fetch()).data, nameOf);
    assert.deepEqual(valueOf(sealed), [item('kept')]);
    assert.deepEqual(valueOf(sealed, ...absent.unsent), [
      item('kept'),
      { id: 'later', text: 'again' },
    ]);
  });
});

describe('a purge', () => {
  it('deletes the room, and no device can refill it', async () => {
    const server = await start();
    await write(server, 'other', { room: 'room/other' });
    const first = await write(server, ['secret']);
    await upgrade(server, ['secret']);
    const second = await join(server, { version: 2 });
    const held = idOf(second);
    await server.purge('room');
    await until(() => second.closed?.reason === 'moved');
    assert.ok(!stores(server, 'secret'));
    server.kill();
    await server.start();

    assert.equal((await (await first.connect(server)).attach(FIRST)).held, 'purged');
    assert.equal((await (await second.connect(server)).attach(held)).held, 'purged');
    const data = Y.encodeStateAsUpdate(second.doc);
    assert.equal((await second.request({ type: 'seed', data, refill: true })).reason, 'moved');
    assert.equal(await standingOf(server, FIRST, { key: 'never sent' }), 'purged');
    assert.deepEqual(
      (await server.sync.rooms()).map(({ room }) => room),
      ['room/other'],
    );

    const anew = await write(server, 'anew');
    await server.compact('room');
    assert.equal(await standingOf(server, idOf(anew)), 'sealed');
    assert.equal(await standingOf(server, held), 'purged');
    await server.purge('room');
    assert.equal(await standingOf(server, idOf(anew)), 'purged');
  });
});

describe('an older device', () => {
  const older = (server, version) => connectPeer(server, { name: `room#1#k#${version}` });

  it('is told why it cannot sync after a seal, and gets nothing of the new generation', async () => {
    const server = await start();
    await write(server, 'old');
    const peer = await older(server, 1).settled();
    await upgrade(server, 'new');
    await until(() => peer.refusal);
    assert.match(peer.refusal, /^outdated: the room was upgraded/);
    assert.equal(peer.cells.get(''), 'old');
  });

  it('that raises the version opens a second document, and new devices take that', async () => {
    const server = await start();
    const device = await write(server, 'one');
    const [low, high] = [await older(server, 1).settled(), await older(server, 2).settled()];
    high.cells.set('', 'two');
    await until(() => device.closed);
    low.cells.set('', 'still one');
    await low.settled();
    const welcome = await device.attach(FIRST);
    assert.deepEqual([welcome.generation, welcome.version, welcome.held], ['', 2, 'open']);
    assert.equal(valueOf((await device.fetch()).data), 'still one');
    assert.deepEqual([low.closeCodes, high.closeCodes], [[], []]);
  });

  it('whose newest edit overtakes those that it made offline loses none', async () => {
    const server = await start();
    const peer = older(server, 1);
    peer.cells.set('', ['object']);
    peer.provider.on('open', () => queueMicrotask(() => peer.cells.set('/.a', 1)));
    peer.provider.configuration.websocketProvider.messageQueue = [];
    await until(() => peer.cells.has('/.a'));
    await until(async () => (await read(server))?.a === 1);
    await peer.settled();
    assert.deepEqual(peer.closeCodes, []);
  });
});
