import { runInThisContext } from 'node:vm';
import { IDBKeyRange } from 'fake-indexeddb';
import { WebSocket as NodeWebSocket } from '../e2e/sync/peer.js';

/** The Web Locks of one device. */
export class Locks {
  #queues = new Map();

  request(name, { steal, signal }, work, tab) {
    if (!this.#queues.has(name)) this.#queues.set(name, []);
    const queue = this.#queues.get(name);
    return new Promise((resolve, reject) => {
      const entry = { tab, reject };
      const leave = () => this.#remove(queue, (other) => other === entry);
      entry.grant = () =>
        tab.later(() =>
          Promise.resolve(queue[0] === entry && work())
            .then(resolve)
            .then(leave),
        );
      signal?.addEventListener(
        'abort',
        () => queue[0] === entry || (leave(), reject(signal.reason)),
      );
      if (steal) queue.shift()?.reject(new DOMException('Stolen', 'AbortError'));
      if (steal) queue.unshift(entry);
      else queue.push(entry);
      if (queue[0] === entry) entry.grant();
    });
  }

  releaseAll(tab) {
    for (const queue of this.#queues.values()) this.#remove(queue, (entry) => entry.tab === tab);
  }

  #remove(queue, isGone) {
    const [holder] = queue;
    queue.splice(0, queue.length, ...queue.filter((entry) => !isGone(entry)));
    if (queue[0] !== holder) queue[0]?.grant();
  }
}

/**
 * What a browser gives one tab, in Node. A build runs in it as a function whose parameters are the
 * globals, so many tabs share one process. After `end()` nothing of the tab runs again.
 */
export class NodeTab {
  #isOver = false;
  #ends = new Set();
  #events = new EventTarget();

  /** `device` has `indexedDB`, `locks`, `channels` and the `skew` of its clock. */
  constructor(device) {
    const events = this.#events;
    this.globals = {
      Statekeep: undefined,
      // Yjs warns where it finds the mark of another copy.
      '__ $YJS$ __': undefined,
      indexedDB: this.#indexedDB(device.indexedDB),
      IDBKeyRange,
      WebSocket: this.#webSocket(),
      BroadcastChannel: NodeTab.#broadcastChannel(this, device.channels),
      navigator: {
        onLine: true,
        locks: { request: (...call) => device.locks.request(...call, this) },
      },
      Date: class extends Date {
        static now = () => Date.now() + device.skew;
      },
      setTimeout: this.#timer(setTimeout),
      setInterval: this.#timer(setInterval),
      addEventListener: events.addEventListener.bind(events),
      removeEventListener: events.removeEventListener.bind(events),
    };
    this.globals.globalThis = Object.assign(Object.create(globalThis), this.globals);
    this.#ends.add(() => device.locks.releaseAll(this));
  }

  /** Runs a function that `compile` has made. */
  run(compiled) {
    return compiled(this.globals);
  }

  static compile(code) {
    const names =
      'indexedDB, IDBKeyRange, WebSocket, BroadcastChannel, navigator, Date, setTimeout, setInterval, addEventListener, removeEventListener, globalThis';
    return runInThisContext(`({ ${names} }) => (function () { ${code} }).call(globalThis)`);
  }

  later(task) {
    setImmediate(() => this.#isOver || task());
  }

  fire(type) {
    this.#events.dispatchEvent(new Event(type));
  }

  end() {
    this.#isOver = true;
    for (const end of this.#ends) end();
  }

  #timer(start) {
    return (task, delay) => {
      const timer = start(() => this.#isOver || task(), delay);
      if (this.#isOver) clearTimeout(timer);
      else this.#ends.add(() => clearTimeout(timer));
      return timer;
    };
  }

  #indexedDB(factory) {
    const watch = (database) => {
      const open = new Set();
      const begin = database.transaction.bind(database);
      database.transaction = (...call) => {
        const transaction = begin(...call);
        open.add(transaction);
        for (const type of ['complete', 'abort']) {
          transaction.addEventListener(type, () => open.delete(transaction));
        }
        return transaction;
      };
      const end = () => {
        for (const transaction of open) {
          try {
            transaction.abort();
          } catch {
            // It is committing.
          }
        }
        database.close();
      };
      if (this.#isOver) end();
      else this.#ends.add(end);
    };
    return {
      cmp: (a, b) => factory.cmp(a, b),
      open: (...call) => {
        if (this.#isOver) return new EventTarget();
        const request = factory.open(...call);
        request.addEventListener('success', () => watch(request.result));
        return request;
      },
    };
  }

  #webSocket() {
    const ends = this.#ends;
    return class extends NodeWebSocket {
      constructor(url) {
        super(url, { perMessageDeflate: false });
        // A browser reports a failed socket only by closing it.
        this.on('error', () => {});
        ends.add(() => this.terminate());
      }
    };
  }

  static #broadcastChannel(tab, channels) {
    return class {
      constructor(name) {
        Object.assign(this, { name, tab });
        channels.add(this);
        tab.#ends.add(() => this.close());
      }

      postMessage(message) {
        for (const other of tab.#isOver ? [] : channels) {
          if (other === this || other.name !== this.name) continue;
          const data = structuredClone(message);
          other.tab.later(() => channels.has(other) && other.onmessage?.({ data }));
        }
      }

      close() {
        channels.delete(this);
      }
    };
  }
}
