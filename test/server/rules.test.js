import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import * as Y from 'yjs';
import { connectPeer } from '../e2e/sync/peer.js';
import { until } from '../support/until.js';
import { join, read, updateOf, write } from './raw-device.js';
import { gate, start, stores } from './servers.js';

const auth = (token) => ({ access: 'write', user: { id: token } });
const [ADA, BOB] = [{ token: 'ada' }, { token: 'bob' }];
const POST = { id: 1, author: 'ada', text: 'hello' };

function ownPosts({ user, before, after, seed }) {
  if (seed) return;
  for (const post of [before, after]) {
    if (post !== undefined && post.author !== user.id) throw new Error('This is not your post.');
  }
}

async function board(options) {
  const server = await start({ auth, validate: ownPosts, ...options });
  return { server, ada: await write(server, [POST], ADA), bob: await join(server, BOB) };
}

describe('validate', () => {
  it('is called for each changed record, and for the key where that has none', async () => {
    const calls = [];
    const server = await start({ auth, validate: (call) => void calls.push(call) });
    const device = await join(server, ADA);
    const callsFor = async (value) => {
      await device.edit(() => value).upload();
      return calls.splice(0).map(({ path, before, after }) => [path, before, after]);
    };
    assert.deepEqual(await callsFor([{ id: 1, n: 0 }, { id: 'b' }]), [
      ['k[id=1]', undefined, { id: 1, n: 0 }],
      ['k[id="b"]', undefined, { id: 'b' }],
    ]);
    assert.deepEqual(await callsFor([{ id: 1, n: 1 }, { id: 'b' }]), [
      ['k[id=1]', { id: 1, n: 0 }, { id: 1, n: 1 }],
    ]);
    assert.deepEqual(await callsFor([{ id: 'b' }]), [['k[id=1]', { id: 1, n: 1 }, undefined]]);
    assert.deepEqual(await callsFor({ a: [1] }), [['k', [{ id: 'b' }], { a: [1] }]]);
    assert.deepEqual(await callsFor({ a: [1, 2] }), [['k.a', [1], [1, 2]]]);
    assert.deepEqual(await callsFor(5), [['k', { a: [1, 2] }, 5]]);
    await device.edit(() => 6).upload();
    const place = { user: { id: 'ada' }, room: 'room', key: 'k', path: 'k' };
    assert.deepEqual(calls, [{ ...place, before: 5, after: 6, version: 1, seed: false }]);
  });

  it('refuses one record alone, and nobody else gets its value', async () => {
    const { server, ada, bob } = await board();
    const own = { id: 2, author: 'bob' };
    const answer = await bob.edit(([post]) => [{ ...post, text: 'forged' }, own]).upload();
    assert.deepEqual(answer.refused, [{ cell: '/#1', message: 'This is not your post.' }]);
    assert.deepEqual(bob.value, [POST, own]);
    assert.deepEqual((await ada.catchUp()).value, [POST, own]);
    assert.ok(!ada.hasSeen('forged') && !stores(server, 'forged'));
  });

  it('that gives a promise refuses, and is logged', async () => {
    const server = await start({ validate: async () => assert.fail() });
    assert.deepEqual((await write(server, [1])).value, []);
    assert.match(server.lines.join(), /must be synchronous/);
  });

  it("takes back an older device's edit by an ordinary one", async () => {
    const { server, ada } = await board();
    const peer = await connectPeer(server, { name: ada.name, ...BOB }).settled();
    peer.cells.set('/#1/.text', 'forged');
    await peer.settled();
    assert.equal(peer.cells.get('/#1/.text'), 'hello');
  });
});

describe('a raw client cannot get round validate', () => {
  const defaults = ({ doc }) => doc.getMap('defaults');
  for (const [how, attempt] of Object.entries({
    'by removing a field': ({ cells }) => cells.delete('/#1/.text'),
    'by removing a position': ({ cells }) => cells.delete('/#1/@'),
    'by removing the root': ({ cells }) => cells.delete(''),
    'by making the root a single value': ({ cells }) => cells.set('', 'forged'),
    'by making the root an object': ({ cells }) => cells.set('', ['object']),
    'by a bad cell': ({ cells }) => cells.set('/#1/.more', ['forged']),
    'by a cell with a bad name': ({ cells }) => cells.set('#1/.more', 'forged'),
    'by a cell below a field that is not there': ({ cells }) => cells.set('/#1/.a/.b', 'forged'),
    'by a sum': ({ cells }) => cells.set('/#1/.likes/+bob', 5),
    'by a default field': (bob) => defaults(bob).set('/#1/.more', 'forged'),
    'by a default that a value hides': (bob) => defaults(bob).set('/#1/.text', 'forged'),
    'by a default item': (bob) => {
      for (const [name, raw] of Object.entries({
        '': ['object'],
        '/@': 'a5',
        '/.text': 'forged',
      })) {
        defaults(bob).set(`/#2${name}`, raw);
      }
      bob.cells.set('', ['list', '#2']);
    },
    'by a cell below a record that is not there yet': ({ cells }) =>
      cells.set('/#2/.more', 'forged'),
    'by a record without a position': ({ cells }) => {
      cells.set('/#2', ['object']);
      cells.set('/#2/.more', 'forged');
    },
    'by a map of its own': ({ doc }) => doc.getMap('other').set('a', 'forged'),
  })) {
    it(how, async () => {
      const { server, ada, bob } = await board();
      attempt(bob);
      assert.equal((await bob.upload()).type, 'ack');
      assert.deepEqual(bob.value, [POST]);
      await ada.catchUp();
      assert.ok(!ada.hasSeen('forged') && !stores(server, 'forged'));
      // What was planted would show now, under Ada's name.
      ada.doc.transact(() => {
        ada.cells.set('/#1/.likes', 0);
        for (const [name, raw] of Object.entries({
          '': ['object'],
          '/@': 'a9',
          '/.author': 'ada',
        })) {
          ada.cells.set(`/#2${name}`, raw);
        }
      });
      await ada.upload();
      assert.deepEqual(await read(server, ADA), [
        { ...POST, likes: 0 },
        { id: 2, author: 'ada' },
      ]);
    });
  }

  it('by a root that no longer names a default item', async () => {
    const server = await start({ auth, validate: ownPosts });
    const ada = await join(server, ADA);
    const cells = { '': ['list', '#1'], '/#1': ['object'], '/#1/@': 'a0', '/#1/.author': 'ada' };
    for (const [name, raw] of Object.entries(cells)) defaults(ada).set(name, raw);
    await ada.upload();
    const bob = await join(server, BOB);
    bob.edit((list) => [...list, { id: 2, author: 'bob' }]).cells.set('', ['list']);
    assert.equal((await bob.upload()).refused[0].cell, '/#1');
    assert.deepEqual(
      (await read(server, ADA)).map(({ author }) => author),
      ['ada', 'bob'],
    );
  });

  it("by an edit that waits for Ada's next one", async () => {
    const { server, ada, bob } = await board();
    ada.cells.set('/#1/.text', 'next');
    Y.applyUpdate(bob.doc, ada.unsent[0], bob);
    bob.cells.set('/#1/.text', 'forged');
    assert.equal((await bob.upload()).reason, 'gap');
    await ada.upload();
    assert.deepEqual(await read(server, ADA), [{ ...POST, text: 'next' }]);
  });

  it('by a seed, a refill, or a higher version in the older protocol', async () => {
    const { server, bob } = await board();
    const [data, { revision }] = [updateOf([]), bob.state];
    const seeder = await join(server, { ...BOB, version: 2 });
    assert.equal((await seeder.request({ type: 'seed', data, revision })).reason, 'refused');
    assert.equal((await bob.request({ type: 'upload', data, refill: true })).reason, 'refused');
    const peer = await connectPeer(server, { name: seeder.name, ...BOB }).settled();
    peer.cells.set('', ['list']);
    await until(() => peer.refusal?.startsWith('refused'));
    assert.deepEqual(await read(server, ADA), [POST]);
  });
});

describe('a seed or a refill, beside validate', () => {
  const seed = ({ user }) => user.id === 'bob';

  it('is taken from whom seed() allows, and is refused whole', async () => {
    const validate = (change) => {
      ownPosts(change);
      if (change.seed && change.after.bad) throw new Error('It is bad.');
    };
    const { server } = await board({ seed, validate });
    const seeder = await join(server, { ...BOB, version: 2 });
    const send = (value) =>
      seeder.request({ type: 'seed', data: updateOf(value), revision: seeder.state.revision });
    assert.equal((await send([POST, { id: 2, bad: true }])).message, 'It is bad.');
    assert.equal((await send([{ ...POST, rank: 0 }])).type, 'ack');
    assert.deepEqual(await read(server, { ...ADA, version: 2 }), [{ ...POST, rank: 0 }]);
  });

  it("never deletes others' records on the device that brings them back", async () => {
    const { server, bob } = await board({ seed });
    const data = Y.encodeStateAsUpdate(bob.doc);
    server.wipe();
    await server.start();
    const peer = connectPeer(server, { name: bob.name, token: 'eve' });
    Y.applyUpdate(peer.doc, data, peer.provider);
    await until(() => peer.refusal);
    assert.equal(peer.cells.get('/#1/.text'), 'hello');
    await (await bob.connect(server)).attach();
    assert.equal((await bob.request({ type: 'upload', data, refill: true })).type, 'ack');
    assert.deepEqual(await read(server, ADA), [POST]);
  });
});

describe('onChange', () => {
  it("hears a device's edit once it is stored, and not the server's own writes", async () => {
    const heard = [];
    const onChange = async ({ user, room, key, patches }, server) => {
      heard.push({ user, room, key, patches, value: await (await server.open(room)).read(key) });
      await (await server.open('audit')).add('log', { by: user.id });
    };
    const { server, ada, bob } = await board({ onChange });
    await until(() => heard.length === 1);
    const [begun, held] = [gate(), gate()];
    server.beforeWrite = (_, name) => name.startsWith('room#') && (begun.open(), held.opened);
    const answer = ada.edit(([post]) => void (post.text = 'edited')).upload();
    await begun.opened;
    assert.equal(heard.length, 1);
    held.open();
    await answer;
    await (await bob.catchUp()).edit(() => []).upload();
    await until(
      async () => (await read(server, { ...ADA, room: 'audit', key: 'log' }))?.length === 2,
    );
    const patch = { op: 'set', path: ['k', { id: 1 }, 'text'], value: 'edited', previous: 'hello' };
    const value = [{ ...POST, text: 'edited' }];
    assert.deepEqual(heard.slice(1), [
      { user: { id: 'ada' }, room: 'room', key: 'k', patches: [patch], value },
    ]);
  });

  it('that throws is logged, and the edit stands', async () => {
    const server = await start({ onChange: () => assert.fail('The hook has a bug.') });
    await write(server, 1);
    await until(() => /onChange\(\) failed: The hook has a bug/.test(server.lines.join()));
    assert.equal(await read(server), 1);
  });
});
