import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import * as Y from 'yjs';
import { connectPeer } from '../e2e/sync/peer.js';
import { until } from '../support/until.js';
import { join, protocol, read, write } from './raw-device.js';
import { start } from './servers.js';

const MINUTE = 60_000;

/** Devices with these client ids that have `value`, which is a day old, and hear of nothing further. */
async function apart(server, value, ids, options) {
  const first = (await join(server, options)).edit(() => value);
  await first.upload(24 * 60 * MINUTE);
  const devices = await Promise.all(ids.map((clientID) => join(server, { ...options, clientID })));
  return devices.map((device) => device.deafen());
}

async function allShow(server, devices, value, options) {
  for (const device of devices) assert.deepEqual((await device.catchUp()).value, value);
  assert.deepEqual(await read(server, options), value);
}

describe('of two writes to one field', () => {
  for (const ids of [
    [1, 2],
    [2, 1],
  ]) {
    for (const order of ['first', 'last']) {
      it(`the later one wins if it arrives ${order}, with the client ids ${ids}`, async () => {
        const server = await start();
        const [early, late] = await apart(server, { a: 0 }, ids);
        early.cells.set('/.a', 'early');
        late.cells.set('/.a', 'late');
        const uploads = [() => late.upload(MINUTE), () => early.upload(2 * MINUTE)];
        for (const upload of order === 'first' ? uploads : uploads.reverse()) await upload();
        await allShow(server, [early, late], { a: 'late' });
      });
    }

    it(`the times outlast a restart, with the client ids ${ids}`, async () => {
      const server = await start();
      const [early, late] = await apart(server, { a: 0 }, ids);
      early.cells.set('/.a', 'early');
      late.cells.set('/.a', 'late');
      await late.upload(MINUTE);
      server.kill();
      await server.start();
      await (await early.connect(server)).attach();
      await early.upload(2 * MINUTE);
      await allShow(server, [early], { a: 'late' });
    });

    it(`one that has vanished with its parent never wins, with the client ids ${ids}`, async () => {
      const server = await start();
      const [writer, remover] = await apart(server, { a: 0 }, ids);
      writer.cells.set('/.a', 'kept');
      await writer.upload(MINUTE);
      remover.cells.set('/.a', 'gone');
      remover.cells.delete('/.a');
      // As an older device does, it first hears of the other write, and then sends all its deletions.
      await remover.catchUp();
      remover.unsent = [Y.encodeStateAsUpdate(remover.doc)];
      await remover.upload();
      await allShow(server, [writer, remover], { a: 'kept' });
    });
  }

  it('a deletion of the field counts as a write', async () => {
    const server = await start();
    const [writer, deleter] = await apart(server, { a: 0, b: 0 }, [1, 2]);
    await writer.edit(() => ({ a: 1, b: 0 })).upload(MINUTE);
    await writer.edit(() => ({ a: 1, b: 1 })).upload(3 * MINUTE);
    await deleter.edit(() => ({})).upload(2 * MINUTE);
    await allShow(server, [writer, deleter], { a: 1 });
  });

  it('one that has seen the other wins, whatever its clock says', async () => {
    const server = await start();
    const device = await write(server, { a: 0 });
    await device.edit(() => ({ a: 1 })).upload(1e12);
    assert.deepEqual(await read(server), { a: 1 });
  });

  it('one from the future does not beat those that follow it', async () => {
    const server = await start();
    const [wrong, right] = await apart(server, { a: 0 }, [2, 1]);
    wrong.cells.set('/.a', 'future');
    await wrong.upload(-1e10);
    right.cells.set('/.a', 'now');
    await right.upload();
    await allShow(server, [wrong, right], { a: 'now' });
  });

  it("a device's next write beats the gate's copy of its last one", async () => {
    const server = await start();
    const [device, other] = await apart(server, { a: 0 }, [1, 2]);
    other.cells.set('/.a', 'other');
    await other.upload(9 * MINUTE);
    device.cells.set('/.a', 'first');
    await device.upload(MINUTE);
    assert.ok(protocol.isGateClient(Y.decodeUpdate(device.held.at(-1)).structs[0].id.client));
    // A slow line has made the first write look younger than the second.
    device.cells.set('/.a', 'second');
    await device.upload(2 * MINUTE);
    await allShow(server, [device, other], { a: 'second' });
  });

  it("an older device's write counts at its arrival", async () => {
    const server = await start();
    const [device] = await apart(server, { a: 0 }, [2 ** 32 - 1]);
    const peer = await connectPeer(server, { name: device.name }).settled();
    peer.cells.set('/.a', 'older');
    await peer.settled();
    device.cells.set('/.a', 'offline');
    await device.upload(MINUTE);
    await allShow(server, [device], { a: 'older' });
    await until(() => peer.doc.store.clients.has(device.doc.clientID));
    assert.equal(peer.cells.get('/.a'), 'older');
  });

  it('the latest wins in any order of writes, uploads, repeats and catch-ups', async () => {
    const server = await start();
    const step = fc.record({
      who: fc.nat(2),
      does: fc.constantFrom('write', 'write', 'upload', 'repeat', 'catch up'),
      field: fc.constantFrom('a', 'b'),
    });
    const ids = fc.shuffledSubarray([1, 2, 3], { minLength: 3 });
    let runs = 0;
    const property = fc.asyncProperty(
      ids,
      fc.array(step, { size: 'medium' }),
      async (ids, steps) => {
        const options = { key: `run${runs++}` };
        const expected = { a: -1, b: -1 };
        const devices = await apart(server, { ...expected }, ids, options);
        const end = Date.now();
        const log = devices.map(() => ({ sent: 0, writes: [] }));
        const upload = async (who, from) => {
          const writes = log[who].writes.slice(from);
          log[who].sent = log[who].writes.length;
          const data = Y.mergeUpdates(writes.map(({ update }) => update));
          const ages = writes.map(({ clock, time }) => [ids[who], clock, Date.now() - time]);
          assert.equal((await devices[who].request({ type: 'upload', data, ages })).type, 'ack');
        };
        for (const [at, { who, does, field }] of steps.entries()) {
          const device = devices[who];
          if (does === 'write') {
            device.cells.set(`/.${field}`, (expected[field] = at));
            const [clock, time] = [
              Y.getState(device.doc.store, ids[who]),
              end - (999 - at) * MINUTE,
            ];
            log[who].writes.push({ update: device.unsent.pop(), clock, time });
          } else if (does === 'catch up') (await device.catchUp()).deafen();
          else await upload(who, does === 'repeat' ? 0 : log[who].sent);
        }
        for (const who of [0, 1, 2]) await upload(who, log[who].sent);
        await allShow(server, devices, expected, options);
        for (const { socket } of devices) socket.close();
      },
    );
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 60) });
  });
});

describe('the gate', () => {
  it('lets the deletion of an item win over a later edit inside it', async () => {
    const server = await start();
    const [deleter, editor] = await apart(server, [{ id: 1, n: 0 }, { id: 2 }], [1, 2]);
    await deleter.edit((list) => list.slice(1)).upload(MINUTE);
    await editor.edit((list) => void (list[0].n = 1)).upload();
    await allShow(server, [deleter, editor], [{ id: 2 }]);
  });

  for (const [what, spoil] of Object.entries({
    'a root of unknown shape': (cells) => cells.set('', ['nonsense']),
    'a root that is marked as deleted': (cells) => cells.set('', ['deleted']),
    'a removed root': (cells) => cells.delete(''),
    'a nested type as the root': (cells) => cells.set('', new Y.Map([['a', 1]])),
    'an item that is no object': (cells) => cells.set('/#1', 7),
    'a position that is none': (cells) => cells.set('/#1/@', 7),
    'a field of unknown shape': (cells) => cells.set('/#1/.n', { constructor: Object }),
  })) {
    it(`takes back ${what}, also on its sender`, async () => {
      const server = await start();
      const device = await write(server, [{ id: 1, n: 0 }]);
      spoil(device.cells);
      assert.equal((await device.upload()).type, 'ack');
      assert.deepEqual(device.value, [{ id: 1, n: 0 }]);
      assert.deepEqual((await join(server)).cells.toJSON(), device.cells.toJSON());
      assert.deepEqual(device.cells.get(''), ['list']);
    });
  }

  it('applies nothing of an update with a gap, not even once the gap is filled', async () => {
    const server = await start();
    const device = await write(server, { a: 0, b: 0 });
    device.cells.set('/.a', 1);
    const missing = device.unsent.splice(0);
    device.cells.set('/.b', 1);
    assert.equal((await device.upload()).reason, 'gap');
    device.unsent = missing;
    await device.upload();
    assert.deepEqual(await read(server), { a: 1, b: 0 });
  });

  it('refuses a deletion of what it has never had', async () => {
    const server = await start();
    const device = await write(server, {});
    device.cells.set('/.a', 1);
    device.unsent = [];
    device.cells.delete('/.a');
    assert.equal((await device.upload()).reason, 'gap');
  });

  it('keeps one client id for its corrections, and gives up one that a device takes', async () => {
    const server = await start();
    const device = await write(server, []);
    const gateIds = () => [...device.doc.store.clients.keys()].filter(protocol.isGateClient);
    for (let i = 0; i < 3; i++) {
      device.cells.set('', ['nonsense']);
      await device.upload();
    }
    assert.equal(gateIds().length, 1);
    [device.doc.clientID] = gateIds();
    device.cells.set('', ['nonsense']);
    await device.upload();
    assert.equal(gateIds().length, 2);
    assert.deepEqual(await read(server), []);
  });

  it('neither stores nor relays what stands outside the two maps', async () => {
    const server = await start();
    const [device, other] = [await write(server, {}), await join(server)];
    device.doc.getText('other').insert(0, 'smuggled');
    await device.upload();
    await other.catchUp();
    assert.ok(!other.hasSeen('smuggled'));
  });
});
