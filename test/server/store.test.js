import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { until } from '../support/until.js';
import { join, read, updateOf, write } from './raw-device.js';
import { gate, start } from './servers.js';

describe('the store on the server', () => {
  it("has the store's operations, and devices get its writes past the rules", async () => {
    const server = await start({ validate: () => assert.fail() });
    const device = await join(server);
    const room = await server.sync.open('room');
    await room.write('k', [{ id: 1, n: 1 }]);
    await room.add('k', { id: 2, n: 2 }, { id: 3, n: 3 });
    await room.update('k[id=1].n', (n) => n + 10);
    await room.merge('k[id=2]', { at: new Date(5) });
    await room.move('k[id=3]', 0);
    await room.batch(() => {
      room.remove('k', ({ id }) => id === 1);
      room.write('other.a', 1);
    });
    const value = [
      { id: 3, n: 3 },
      { id: 2, n: 2, at: new Date(5) },
    ];
    assert.deepEqual(await room.where('k', ({ n }) => n > 2), [value[0]]);
    assert.deepEqual((await room.keys()).toSorted(), ['k', 'other']);
    await until(() => device.value?.length === 2);
    assert.deepEqual(device.value, value);
    server.kill();
    await server.start();
    assert.deepEqual(await (await server.sync.open('room')).read('k'), value);
  });

  it("hears devices' edits, also across a compaction and a purge", async () => {
    const server = await start();
    const room = await server.sync.open('room');
    const seen = [];
    room.sub('k.n', ({ data }) => seen.push(data));
    await room.read('k');
    await write(server, { n: 1 });
    assert.equal(await room.read('k.n'), 1);
    await room.compact();
    await write(server, { n: 2 });
    await room.write('k.n', 3);
    await room.purge();
    assert.deepEqual(seen, [1, 2, 3, undefined]);
  });

  it("keeps a device's edit that is stored while its own is on its way", async () => {
    const server = await start();
    const device = await write(server, [{ id: 1, a: 0, b: 0 }]);
    const room = await server.sync.open('room');
    await room.read('k');
    const [begun, held] = [gate(), gate()];
    server.beforeWrite = () => (begun.open(), held.opened);
    const answer = device.edit(([item]) => [{ ...item, a: 1 }, { id: 2 }]).upload();
    await begun.opened;
    const writes = [room.write('k[id=1].b', 1)];
    await new Promise(setImmediate);
    writes.push(room.add('k', { id: 3 }));
    held.open();
    await Promise.all([answer, ...writes]);
    const value = [{ id: 1, a: 1, b: 1 }, { id: 2 }, { id: 3 }];
    assert.deepEqual(await read(server), value);
    await until(async () => (await room.read('k.length')) === 3);
    assert.deepEqual(await room.read('k'), value);
  });

  it('rejects a write that is not stored, and does not send it later', async () => {
    const server = await start({ maxDocument: 5000 });
    const room = await server.sync.open('room');
    await room.write('k', ['kept']);
    const seen = [];
    room.sub('k', ({ data }) => seen.push(data));
    server.beforeWrite = () => Promise.reject(new Error('No space is left.'));
    await assert.rejects(room.add('k', 'failed'), { code: 'storage' });
    server.beforeWrite = undefined;
    await assert.rejects(room.add('k', 'x'.repeat(6000)), /larger than the 5000 bytes/);
    await assert.rejects(room.add('k', new Blob([])), /Blob/);
    await assert.rejects(room.write('k', undefined), /whole key cannot be deleted/);
    await room.add('k', 'next');
    assert.deepEqual(await read(server), ['kept', 'next']);
    assert.deepEqual(seen.at(-1), ['kept', 'next']);
  });

  it('writes only the version that it is given', async () => {
    const server = await start();
    const room = await server.sync.open('room', { versions: { k: 2 } });
    await room.write('k', 'two');
    const device = await join(server, { version: 3 });
    assert.equal(device.welcome.version, 2);
    await device.request({
      type: 'seed',
      data: updateOf('three'),
      revision: device.state.revision,
    });
    await assert.rejects(room.write('k', 'still two'), /has version 3/);
    assert.equal(await (await server.sync.open('room')).read('k'), 'three');
  });

  it('leaves memory when it is idle, and can be used again', async () => {
    const server = await start();
    const room = await server.sync.open('room');
    await room.write('k', 1);
    await until(async () => !(await server.sync.health()).documents);
    assert.equal(await room.read('k'), 1);
  });

  it('refuses a name that is no room, and any call once the server is closed', async () => {
    const server = await start();
    for (const name of ['', '../up', 'a//b', 7]) {
      await assert.rejects(server.sync.open(name), /is no room's name/);
    }
    const room = await server.sync.open('büro/a#b');
    const written = room.write('k', 1);
    await server.sync.close();
    await written;
    assert.deepEqual([...server.logs.keys()], ['b%C3%BCro/a%23b#1#k']);
    await assert.rejects(room.read('k'), /closed/);
  });
});

describe('a backup of a room', () => {
  it('comes back as an ordinary edit, which an old device does not undo', async () => {
    const server = await start();
    const value = [{ id: 1, at: new Date(5) }];
    const device = await write(server, value);
    const room = await server.sync.open('room');
    const backup = await room.export();
    await device.edit(() => []).upload();
    assert.deepEqual(await room.restore(backup), ['k']);
    await device.request({ type: 'upload', data: device.state.data });
    assert.deepEqual([device.value, await read(server)], [value, value]);
  });

  it('changes nothing if any of it is wrong', async () => {
    const server = await start({ maxDocument: 5000 });
    await write(server, 'kept', { key: 'a' });
    await write(server, 'kept', { key: 'b', version: 2 });
    const room = await server.sync.open('room');
    const before = await (await room.export()).text();
    const withB = (b) => ({
      format: 'statekeep-backup',
      formatVersion: 1,
      keys: { a: { version: 1, value: 'changed' }, b },
    });
    for (const [backup, reason] of [
      ['{"a": ', /JSON/],
      ['[]', /is a list/],
      ['{}', /holds no keys/],
      [withB({ version: 1, value: 1 }), /version 1 of "b", and the room has 2/],
      [withB({ value: 'x'.repeat(6000) }), /"b" is larger/],
      [{ a: 'changed', b: [new Blob([])] }, /"b" holds a Blob/],
    ]) {
      await assert.rejects(room.restore(backup), reason);
    }
    assert.equal(await (await room.export()).text(), before);
    const typo = await server.sync.open('rooom');
    for (const name of ['export', 'purge', 'compact']) {
      await assert.rejects(typo[name](), /There is no room "rooom"/);
    }
    assert.equal(server.logs.size, 2);
  });
});
