import { expect } from '@open-wc/testing';
import { parsePattern } from '../../src/path/parse.js';
import { withoutExcluded } from '../../src/persistence/options/exclude.js';
import { carry } from '../../src/sync/document/carry.js';
import { SharedDocument } from '../../src/sync/document/document.js';
import { CellTimes } from '../../src/sync/document/times.js';
import { textAddOn } from '../../src/sync/text/text.js';
import { applyAll } from '../../src/tree/apply.js';
import { copyIn } from '../../src/tree/copy.js';
import { diff } from '../../src/tree/diff.js';
import { freeze } from '../../src/tree/nodes.js';

const patterns = (paths) => paths.map((path) => (path ? parsePattern(path) : []));

let count = 0;

/** A value and its document, with no disk and no network. */
export class Device {
  /** Every update that it has taken or made. */
  updates = [];
  name = `device-${count++}`;

  constructor({ value, defaults, counters = [], exclude = [], texts = [] } = {}) {
    this.value = copyIn(value ?? defaults, ['key']);
    this.defaults = copyIn(defaults, ['key']);
    this.rules = {
      counters: patterns(counters),
      exclude: patterns(exclude),
      texts: patterns(texts),
      textTools: textAddOn,
    };
    this.document = new SharedDocument(this.name, this.rules);
  }

  /** With `start`, the edits that have led from that value to the present one were made while waiting. */
  join(room = [], start = { value: this.value }) {
    const { value, rules, name: device } = this;
    const upgrade = (old) => withoutExcluded(old, rules.exclude);
    const own = {
      device,
      updates: [],
      unsent: [],
      start,
      edited: { since: 0, cells: [], until: 0 },
      rules,
      upgrade,
    };
    const carried = carry(
      { ...own, value: upgrade(freeze(value)), defaults: upgrade(this.defaults) },
      { occasion: 'join', room: { updates: room, times: new CellTimes() } },
    );
    Object.assign(this, {
      document: carried.document,
      name: carried.device,
      gaveWay: carried.joined,
    });
    this.updates.push(...carried.updates);
    return this.#apply(diff(value, carried.document.value));
  }

  /** Moves to the generation that has begun with `room`, from the one that has ended with `sealed`. */
  move(sealed, room) {
    const { value, rules, name: device, updates } = this;
    const own = {
      device,
      updates,
      unsent: [],
      value,
      rules,
      edited: { since: 0, cells: [], until: 0 },
    };
    const fetched = (update) => ({ updates: [update], times: new CellTimes() });
    const carried = carry(
      { ...own, upgrade: (old) => old, hasWritten: () => false },
      { occasion: 'sealed', room: fetched(room), held: fetched(sealed) },
    );
    Object.assign(this, {
      document: carried.document,
      name: carried.device,
      updates: carried.updates,
    });
    return this.#apply(diff(value, carried.document.value));
  }

  /** `change` gets the frozen value, and gives the next. */
  edit(change) {
    this.value = freeze(change(this.value));
    return this.receive([]);
  }

  receive(updates) {
    this.document.capture(this.value, this.defaults);
    return this.#apply(this.document.receive(updates));
  }

  /** Forgets all but what a disk would hold. */
  reload() {
    this.value = copyIn(this.value, ['key']);
    this.document = new SharedDocument(this.name, this.rules, this.updates);
    return this;
  }

  #apply(patches) {
    this.patches = patches;
    this.value = freeze(applyAll(this.value, patches));
    this.updates.push(...this.document.takeUpdates());
    return this;
  }
}

/** Devices that have joined one room, one after the other. */
export function room(options, size = 2) {
  const first = new Device(options).join();
  const others = Array.from({ length: size - 1 }, () =>
    new Device({ ...options, value: undefined }).join(first.updates),
  );
  return [first, ...others];
}

/** Gives each device the updates of all, and gives the value on which they must then agree. */
export function exchange(devices, arrange = (updates) => [updates]) {
  const all = devices.flatMap(({ updates }) => updates);
  for (const device of devices) for (const updates of arrange(all)) device.receive(updates);
  for (const { value } of devices) expect(value).to.deep.equal(devices[0].value);
  return devices[0].value;
}
