import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { connectPeer } from '../e2e/sync/peer.js';
import { until } from '../support/until.js';
import { join, RawDevice, read, write } from './raw-device.js';
import { gate, start, stores } from './servers.js';

/** Holds back the server's next write. Gives a promise of its start, and the function that ends it. */
function holdWrite(server) {
  const [begun, held] = [gate(), gate()];
  server.beforeWrite = () => {
    server.beforeWrite = undefined;
    begun.open();
    return held.opened;
  };
  return { begun: begun.opened, release: held.open };
}

/** Resolves when all that the server has sent on this socket by now has arrived. */
function drain({ socket }) {
  socket.ping();
  return new Promise((resolve) => socket.once('pong', resolve));
}

/** Whether the sender, a peer or a device that joins hears of an edit whose write is under way. */
async function speaksEarly(server) {
  const [writer, peer] = [await write(server, { a: 'old' }), await join(server)];
  const { begun, release } = holdWrite(server);
  let isAnswered = false;
  const answer = writer.edit(() => ({ a: 'new' })).upload();
  answer.then(() => (isAnswered = true));
  await begun;
  const joiner = await new RawDevice().connect(server);
  const joined = joiner.attach().then(() => joiner.catchUp());
  await Promise.all([writer, peer, joiner].map(drain));
  const isEarly = isAnswered || peer.hasSeen('new') || joiner.frames.length > 0;
  release();
  assert.equal((await answer).type, 'ack');
  assert.deepEqual((await joined).value, { a: 'new' });
  await until(() => peer.value.a === 'new');
  return isEarly;
}

describe('the log', () => {
  it('has an edit before anyone hears of it', async () => {
    assert.equal(await speaksEarly(await start()), false);
    assert.equal(await speaksEarly(await start({ broken: 'log' })), true);
  });

  it('has the edit of an older device before that is acknowledged', async () => {
    const server = await start();
    const peer = await connectPeer(server).settled();
    const { begun, release } = holdWrite(server);
    peer.cells.set('', 'value');
    await begun;
    await drain({ socket: peer.provider.configuration.websocketProvider.webSocket });
    assert.equal(peer.provider.hasUnsyncedChanges, true);
    release();
    await peer.settled();
  });

  it('takes the edits that arrive during a write with one further write', async () => {
    const server = await start();
    const device = await write(server, {});
    const { begun, release } = holdWrite(server);
    const answers = [device.edit(() => ({ first: 1 })).upload()];
    await begun;
    for (let i = 0; i < 20; i++) answers.push(device.edit((all) => void (all[i] = i)).upload());
    await drain(device);
    let writes = 0;
    server.afterWrite = () => writes++;
    release();
    assert.ok((await Promise.all(answers)).every(({ type }) => type === 'ack'));
    assert.equal(writes, 2);
  });

  for (const when of ['beforeWrite', 'afterWrite']) {
    it(`tells all devices of a write that fails (${when}), and takes it once when it is sent again`, async () => {
      const server = await start();
      const [writer, peer] = [await write(server, ['a']), await join(server)];
      const other = await write(server, 1, { key: 'other' });
      server[when] = () => Promise.reject(new Error('No space is left.'));
      const edit = [...writer.edit((list) => [...list, 'b']).unsent];
      assert.equal((await writer.upload()).reason, 'storage');
      await until(() => peer.closed?.reason === 'storage');
      assert.deepEqual(peer.value, ['a']);
      assert.equal(other.closed, undefined);
      assert.equal((await server.sync.health()).ok, false);
      assert.match(server.lines.join(), /cannot store the key "k".*No space is left/);
      assert.deepEqual(await read(server), when === 'afterWrite' ? ['a', 'b'] : ['a']);

      server[when] = undefined;
      await writer.attach();
      writer.unsent = edit;
      assert.equal((await writer.edit((list) => [...list, 'c']).upload()).type, 'ack');
      assert.deepEqual(await read(server), ['a', 'b', 'c']);
      assert.equal((await server.sync.health()).ok, true);
    });
  }

  it('is summed up when it grows, without a new generation', async () => {
    const server = await start();
    const device = await write(server, { text: 'the first text' });
    for (let i = 0; i < 40; i++) {
      device.cells.set('/.text', `${i}`.padEnd(20_000));
      await device.upload();
    }
    assert.ok((await server.sync.rooms())[0].size < 300_000);
    assert.ok(!stores(server, 'the first text'));
    assert.equal(device.closed, undefined);
    server.kill();
    await server.start();
    assert.equal((await read(server)).text.trim(), '39');
  });

  for (const [what, damage] of Object.entries({
    'a changed byte': (entries) => (entries[1].data[entries[1].data.length - 5] ^= 1),
    'a missing entry': (entries) => entries.splice(1, 1),
    'a missing first entry': (entries) => entries.shift(),
  })) {
    it(`is neither served nor written with ${what}`, async () => {
      const server = await start();
      const device = await write(server, { n: 0 });
      for (const n of [1, 2]) await device.edit(() => ({ n })).upload();
      server.kill();
      damage(server.logs.get('room#1#k'));
      server.beforeWrite = () => assert.fail();
      await server.start();
      await assert.rejects(join(server), /cannot read the key "k"/);
      assert.match(server.lines.join(), /damaged/);
    });
  }

  it('leaves memory when its last device has gone', async () => {
    const server = await start();
    (await write(server, 1)).socket.close();
    await until(async () => !(await server.sync.health()).documents);
    assert.equal(await read(server), 1);
  });
});
