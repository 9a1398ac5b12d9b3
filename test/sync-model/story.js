import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { compactKeepingCopies } from '../e2e/sync/compaction.js';
import { Ledger } from './ledger.js';

const EDITS = [
  'set',
  'set',
  'set',
  'unset',
  'count',
  'append',
  'add',
  'add',
  'retext',
  'retext',
  'remove',
  'move',
  'undo',
];

/** How often each kind of step comes. */
const WEIGHTS = {
  edit: 40,
  rest: 12,
  cut: 7,
  mute: 3,
  mend: 7,
  reload: 4,
  crash: 2,
  tab: 3,
  wipe: 2,
  join: 2,
  vanish: 1,
  kill: 2,
  compact: 4,
  upgrade: 2,
};

const STEP = fc.record({
  step: fc.oneof(
    ...Object.entries(WEIGHTS).map(([name, weight]) => ({ weight, arbitrary: fc.constant(name) })),
  ),
  kind: fc.constantFrom(...EDITS),
  who: fc.nat(100),
  pick: fc.nat(100),
});

const LAST_VERSION = 3;
const MAX_DEVICES = 5;

/**
 * One seeded run. `world` gives a server, a clock, and devices on which tabs can be opened.
 * Every third seed has released builds among its tabs, and in every fifth, sealed copies expire.
 */
class Story {
  trace = [];
  #world;
  #hasReleased;
  #ledger = new Ledger();
  #devices = [];
  #born = 0;
  #version = 1;

  constructor(world, seed) {
    this.#world = world;
    this.#hasReleased = seed % 3 === 0;
    this.#ledger.mayExpire = seed % 5 === 0;
  }

  async run(steps) {
    for (let i = 0; i < 3; i++) await this.#addDevice(this.#hasReleased && i === 0);
    await this.rest();
    for (const [index, { step, who, ...edit }] of steps.entries()) {
      const device = this.#devices[who % this.#devices.length];
      this.trace.push(
        `${index} ${device.name} ${step === 'edit' ? `${edit.kind} ${edit.pick}` : step}`,
      );
      await this[step](device, { ...edit, tag: `w${index}` });
    }
    await this.#finish();
  }

  async edit(device, edit) {
    const tab = device.tabs[edit.pick % device.tabs.length];
    const { state } = await tab.call('status');
    const result = await tab.call('edit', edit);
    // Edits that no step captures share the time of the key's last write.
    const isTimed =
      device.version === this.#version && state !== 'stopped' && !device.hasHadReleased;
    if (result) this.#ledger.note(edit, result, device, isTimed);
  }

  /** Lets all devices do what they can, and then lets a minute pass. */
  async rest() {
    for (const device of this.#devices) {
      if (device.line.isMuted) this.cut(device);
      for (const tab of device.tabs) {
        const { isSettled, value } = await tab.call('rest', !device.line.isCut);
        if (isSettled) this.#ledger.confirm(device, value);
      }
    }
    await this.#world.letTimePass(60_000);
    this.#ledger.era++;
  }

  cut(device) {
    device.line.cut();
    device.line.isMuted = false;
  }

  /** The server still hears the device, but its answers are lost. */
  mute(device) {
    device.line.isMuted = true;
  }

  async mend(device) {
    this.cut(device);
    device.line.isCut = false;
    for (const tab of device.tabs) await tab.fire('online');
  }

  async reload(device, { pick }, isCrash = false) {
    const [tab] = device.tabs.splice(pick % device.tabs.length, 1);
    await tab.close(isCrash);
    await this.#open(device, tab.isReleased);
  }

  crash(device, edit) {
    return this.reload(device, edit, true);
  }

  async tab(device, { pick }) {
    if (device.tabs.length > 1) return device.tabs.splice(pick % 2, 1)[0].close();
    await this.#open(device, this.#hasReleased && device.version === 1 && pick % 3 === 0);
  }

  async wipe(device, edit) {
    await this.rest();
    const statuses = await Promise.all(device.tabs.map((tab) => tab.call('status')));
    // Only a tab whose sync is running has the document in memory.
    if (device.hasHadReleased || statuses.some(({ state }) => state === 'stopped')) return;
    await device.wipe();
    await this.edit(device, { ...edit, kind: 'append' });
    await device.isRestored();
  }

  async join() {
    if (this.#devices.length < MAX_DEVICES) await this.#addDevice(false, this.#born % 2);
  }

  /** A device whose edits are confirmed goes for good, and the server dies straight afterwards. */
  async vanish(device, edit) {
    if (this.#devices.length < 3 || device.hasHadReleased) return;
    await this.mend(device);
    const [tab] = device.tabs;
    if (!(await tab.call('rest', true)).isSettled) return;
    const { server } = this.#world;
    // On a slow disk, an answer that came before the write would be seen to do so.
    server.beforeWrite = () => setTimeout(100);
    await this.edit(device, { ...edit, kind: 'append', pick: 0 });
    const { pending, conflicts, value } = await tab.call('confirmation');
    server.kill();
    server.beforeWrite = undefined;
    if (!pending) {
      this.#ledger.confirm(device, value);
      device.conflicts = conflicts;
      await this.#closeTabs(device);
      this.#devices = this.#devices.filter((other) => other !== device);
    }
    await server.start();
  }

  async kill() {
    await this.#world.server.kill();
    await this.#world.server.start();
  }

  async compact() {
    const { server } = this.#world;
    await (this.#ledger.mayExpire ? server.compact('room') : compactKeepingCopies(server));
  }

  async upgrade(device) {
    if (device.version === this.#version) this.#version = Math.min(this.#version + 1, LAST_VERSION);
    await this.#deploy(device);
  }

  async #deploy(device) {
    await this.#closeTabs(device);
    device.version = this.#version;
    await this.#open(device, false);
  }

  async #closeTabs(device) {
    for (const tab of device.tabs.splice(0)) await tab.close();
  }

  async #addDevice(isReleased, isCut = false) {
    const device = await this.#world.device(this.#born);
    Object.assign(device, {
      name: 'ABCDEFGHIJKLMNOP'[this.#born++],
      tabs: [],
      version: this.#version,
    });
    if (isCut) device.line.cut();
    await this.#open(device, isReleased);
    this.#devices.push(device);
    return device;
  }

  async #open(device, isReleased) {
    const tab = await device.open({ isReleased, version: device.version });
    device.hasHadReleased ||= isReleased;
    device.tabs.push(Object.assign(tab, { isReleased }));
    await tab.call('start');
  }

  /** All devices get the latest code and a network. Then they and a newcomer must agree. */
  async #finish() {
    this.trace.push('finish');
    for (const device of this.#devices) {
      await this.mend(device);
      if (device.version < this.#version || device.hasHadReleased) await this.#deploy(device);
    }
    await this.#addDevice(false);
    const values = [];
    for (const isLast of [false, true]) {
      for (const device of this.#devices) {
        for (const tab of device.tabs) {
          const { isSettled, value, conflicts, error } = await tab.call('rest', true);
          assert.ok(isSettled, `Device ${device.name} does not settle: ${error}`);
          device.conflicts = conflicts;
          if (isLast) values.push(value);
        }
      }
    }
    for (const value of values) assert.deepEqual(value, values[0], 'All devices agree.');
    this.trace.push(
      ...this.#devices.map(({ name, conflicts }) => `${name} ${JSON.stringify(conflicts)}`),
    );
    this.#ledger.noteArrivals(this.#world.changes);
    this.#ledger.check(values[0], (device) =>
      device.hasHadReleased ? undefined : device.conflicts,
    );
  }
}

/** Runs the story of one seed, and throws where a rule is broken. */
export async function tell(seed, world, length = 50) {
  const steps = fc.array(STEP, { minLength: length, maxLength: length });
  const story = new Story(world, seed);
  try {
    await story.run(fc.sample(fc.noBias(steps), { seed, numRuns: 1 })[0]);
  } catch (error) {
    const message = `Seed ${seed}: ${error.message}\n${story.trace.join('; ')}`;
    throw Object.assign(new Error(message, { cause: error }), { code: error.code });
  }
}

/** The seeds to run: `SEEDS=7` is one, `SEEDS=1-3000` a range, and else the first `count`. */
export function seeds(count) {
  const [first, last = first] = (process.env.SEEDS ?? `1-${count}`).split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
