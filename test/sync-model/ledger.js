import assert from 'node:assert/strict';

const ANY = Symbol('any value');

/**
 * Notes every write that has resolved, and checks the rule for each: it reaches the room, or is
 * replaced by a later one, or is handed back as a conflict.
 *
 * Time passes only between eras. So two writes of one era may be settled either way.
 */
export class Ledger {
  era = 0;
  /** Whether a device may find that the sealed copy of its document is gone. */
  mayExpire = false;
  /** For each field, its writes in the order in which they were made. */
  #writes = new Map();
  #items = new Map();
  #appended = [];
  #counts = [];
  #notes = 0;

  /** `isTimed` says that the device could note when the write was made. */
  note({ kind, pick, tag }, { id, text }, device, isTimed) {
    const order = this.#notes++;
    const write = (path, value, timed = isTimed) => {
      const entry = { path, value, device, era: this.era, isTimed: timed, id, order };
      this.#writes.set(path, [...(this.#writes.get(path) ?? []), entry]);
    };
    const itemPath = `k.items[id="${id ?? tag}"]`;
    const textPath = `${itemPath}.text`;
    if (kind === 'set' || kind === 'unset') {
      write(`k.fields.f${pick % 3}`, kind === 'set' ? tag : undefined);
      this.#writes.get(`k.fields.f${pick % 3}`).at(-1).deletes = text;
    }
    if (kind === 'count') this.#counts.push({ device, path: 'k.total', value: ANY });
    if (kind === 'append') this.#appended.push({ device, path: 'k.log', value: tag });
    if (kind === 'add')
      this.#items.set(tag, { added: { device, path: itemPath, value: tag }, removals: [] });
    if (kind === 'retext') write(textPath, tag);
    if (kind === 'remove') this.#items.get(id).removals.push({ device, path: itemPath, order });
    if (kind === 'undo') {
      this.#items.get(id).isPutBack = true;
      // If sync sees only the outcome, then nothing was written.
      write(textPath, text, false);
      this.#writes.get(textPath).at(-1).hasArrived = true;
    }
  }

  /** Call when `settled()` has resolved on a device that shows `value`. */
  confirm(device, value) {
    for (const [path, writes] of this.#writes) {
      for (const write of writes) {
        if (write.device === device && write.value === valueAt(value, write, path)) {
          write.hasArrived = true;
        }
      }
    }
  }

  /** Takes the patches that the server has stored. */
  noteArrivals(patches) {
    for (const write of [...this.#writes.values()].flat()) {
      write.hasArrived ||= patches.some(({ op, path, value, edits = [] }) =>
        write.value === undefined
          ? op === 'set' && value === undefined && path.join('.') === write.path
          : JSON.stringify([value, edits.map(({ to, item }) => to >= 0 && item)]).includes(
              `"${write.value}"`,
            ),
      );
    }
  }

  /** `conflictsOf` gives a device's conflicts, or nothing where a released build may have missed them. */
  check(room, conflictsOf) {
    const isHandedBack = ({ device, path, value }) =>
      conflictsOf(device)?.some((conflict) => holds(conflict, path, value)) ?? true;
    // Only a device that has lost its base may hand back an edit that nobody has contested.
    const isExcused = (write) => this.mayExpire && isHandedBack(write);

    const excused = this.#counts.filter(isExcused).length;
    const missing = this.#counts.length - room.total;
    assert.ok(
      missing >= 0 && missing <= excused,
      `Each count is counted once: ${missing} are missing.`,
    );
    for (const write of this.#appended) {
      const { length } = room.log.filter((entry) => entry === write.value);
      assert.ok(length === 1 || (!length && isExcused(write)), `${write.value} is there once.`);
    }
    for (const [id, { added, removals, isPutBack }] of this.#items) {
      const found = room.items.filter((item) => item.id === id);
      const isRight = found.length
        ? found.length === 1 && (isPutBack || removals.every(isExcused))
        : removals.length || isExcused(added) || (this.mayExpire && isPutBack);
      assert.ok(isRight, `The item ${id} is there ${found.length} times.`);
      for (const { tags } of found) assert.deepEqual(tags, ['red'], `The item ${id} is whole.`);
    }
    for (const [path, writes] of this.#writes) {
      const { id } = writes[0];
      const isGone = id && !room.items.some((item) => item.id === id);
      if (isGone) this.#checkDeleted(writes.at(-1), isHandedBack);
      else this.#checkField(path, writes, valueAt(room, writes[0], path), isHandedBack);
    }
  }

  /** Deleting an item wins against an edit inside it, even a later one. */
  #checkDeleted(write, isHandedBack) {
    const isReplaced = this.#items.get(write.id).removals.some(({ order }) => order > write.order);
    const what = `${write.path} = ${write.value} of device ${write.device.name}`;
    assert.ok(isReplaced || write.hasArrived || isHandedBack(write), `${what} has vanished.`);
  }

  #checkField(path, writes, final, isHandedBack) {
    const at = writes.findLastIndex(({ value }) => value === final);
    const { id } = writes[0];
    assert.ok(at >= 0 || final === id, `${path} has a value that someone has written.`);
    // Putting an item back writes its old text again, and hides others' edits while it is away.
    const isOrdered = !this.#items.get(id)?.isPutBack;
    const winner = writes[at];
    const later = writes.slice(at + 1);
    later.forEach((write, i) => {
      const what = `${path} = ${write.value} of device ${write.device.name} gave way to ${final}`;
      // A device that has overwritten its own write no longer wants it.
      if (later.slice(i + 1).some(({ device }) => device === write.device)) return;
      // To take back a write that the room never had is to write nothing.
      const undone = writes.find(({ value }) => value && value === write.deletes);
      if (undone && !undone.hasArrived) return;
      const isReplaced = i < later.length - 1;
      assert.ok(isReplaced || write.hasArrived || isHandedBack(write), `${what}, unseen.`);
      const hasTimes = winner?.isTimed !== false && write.isTimed && isOrdered && !this.mayExpire;
      // Deleting a field that the room has already deleted, or never had, changes nothing.
      if (hasTimes && write.value !== undefined && !isReplaced) {
        assert.equal(winner?.era, write.era, `${what}, which is earlier.`);
      }
    });
  }
}

function valueAt(value, { id }, path) {
  return id ? value.items.find((item) => item.id === id)?.text : value.fields[path.slice(-2)];
}

/** Whether a conflict hands back `value`, which was written at `path` or appended to it. */
function holds(conflict, path, value) {
  if (!path.startsWith(conflict.path) && !conflict.path.startsWith(path)) return false;
  if (value === undefined) return conflict.path === path && conflict.value === undefined;
  return value === ANY || !!JSON.stringify(conflict.value)?.includes(`"${value}"`);
}
