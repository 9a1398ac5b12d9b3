import { makeRecords, scatter } from './data.js';
import { assert, rest, time } from './measure.js';

/** The edits of one sample. */
const EDITS = 10;

let sentBytes = 0;
const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (data) {
  sentBytes += data.byteLength;
  send.call(this, data);
};

/**
 * Two devices in one room. They share this page, and so one clock, but no database or socket. Gives
 * a function that edits on the first, and resolves when the second has put that into the page.
 */
async function connectPair(library, size) {
  const url = `${await (await fetch('/sync-server')).text()}/${crypto.randomUUID()}`;
  const output = document.body.appendChild(document.createElement('output'));
  const values = new Map();
  let onShown;
  const sender = await library.connect(url, makeRecords(size), () => {});
  const receiver = await library.connect(url, undefined, (id, done) => {
    output.value = `${id} ${done}`;
    onShown();
  });
  assert(receiver.count === size, `${receiver.count} records have arrived`);
  let step = 0;
  return {
    async edit() {
      const id = scatter(++step, size);
      values.set(id, !values.get(id));
      await new Promise((resolve) => {
        onShown = resolve;
        sender.setDone(id, values.get(id));
      });
      assert(output.value === `${id} ${values.get(id)}`, `the page shows ${output.value}`);
    },
    finish: () => Promise.all([sender.close(), receiver.close()]),
  };
}

/** A work whose sample is the mean of what `measure` gives for each of some edits. */
const perEdit =
  (measure) =>
  async ({ library, size }) => {
    const { edit, finish } = await connectPair(library, size);
    async function sample() {
      await rest();
      let sum = 0;
      for (let i = 0; i < EDITS; i++) sum += await measure(edit);
      return { total: sum / EDITS };
    }
    return { sample, finish };
  };

export const delay = perEdit(time);

export const bytes = perEdit(async (edit) => {
  const before = sentBytes;
  await edit();
  return sentBytes - before;
});
