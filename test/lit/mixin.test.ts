import { defineCE, expect, fixtureSync } from '@open-wc/testing';
import { html, LitElement } from 'lit';
import { StateElement } from '../../components/lit/index.js';
import { getStore } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { freshName, openStore, stored } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';
import { create, evicted, mount, textOf } from './support.js';

/** A class that follows `clicks` and `name`, and notes its renders and `stateChanged` calls. */
function clicker(store, options = {}) {
  return class extends StateElement(LitElement) {
    static stateProperties = {
      key: 'demo',
      state: { clicks: 0, name: 'World' },
      store,
      ...options,
    };
    renders = [];
    heard = [];
    stateChanged(changed) {
      this.heard.push(changed);
    }
    willUpdate(changed) {
      this.renders.push(Object.fromEntries(changed));
    }
    render() {
      return html`${this.name}: ${this.clicks}`;
    }
  };
}

/** What a native class field does. The test runner compiles fields to assignments. */
function nativeField(element, name, value) {
  const field = { value, writable: true, enumerable: true, configurable: true };
  Object.defineProperty(element, name, field);
}

describe('StateElement', () => {
  let store, errors;
  beforeEach(() => {
    store = openStore({ initial: { demo: { clicks: 5 } } });
    errors = store.errors;
  });

  it('renders the stored value over a placeholder from before its definition', async () => {
    const element = Object.assign(document.createElement('early-clicker'), { clicks: -1 });
    await mount(element);
    class Late extends clicker(store) {
      static properties = { clicks: {} };
    }
    customElements.define('early-clicker', Late);
    await nextTask();
    expect([textOf(element), element.renders.length]).to.deep.equal(['World: 5', 1]);
  });

  it('has stored values in its first render, and defaults for the rest', async () => {
    const element = await mount(create(clicker(store)));
    await nextTask();
    expect(textOf(element)).to.equal('World: 5');
    expect(element.renders).to.have.length(1);
    expect(element.heard).to.deep.equal([{ clicks: 5, name: 'World' }]);
    expect(store.peek('demo')).to.deep.equal({ clicks: 5 });
  });

  it('renders once for writes in a row, with just the changed fields', async () => {
    const element = await mount(create(clicker(store)));
    store.write('demo.clicks', 6);
    store.write('demo', { clicks: 7, other: true });
    expect(element.clicks).to.equal(7);
    await element.updateComplete;
    expect(textOf(element)).to.equal('World: 7');
    await nextTask();
    expect(element.renders.slice(1)).to.deep.equal([{ clicks: 5 }]);
    expect(element.heard.slice(1)).to.deep.equal([{ clicks: 7 }]);
  });

  it('takes a list out of the store only when it is read during a run of appends', async () => {
    class Counting extends clicker(store, { state: { list: [] } }) {
      lengths = [];
      set list(list) {
        this.lengths.push(list.length);
      }
      get list() {
        return { length: this.lengths.at(-1) };
      }
    }
    const element = await mount(create(Counting));
    const append = () => Array.from({ length: 100 }, (_, n) => store.add('demo.list', n));
    append();
    expect(element.list.length).to.equal(100);
    append();
    await element.updateComplete;
    expect(element.lengths).to.deep.equal([0, 1, 100, 200]);
    expect(element.heard.map(({ list }) => list.length)).to.deep.equal([0, 200]);
    expect(element.renders).to.have.length(2);
  });

  it('does not render for a field that it does not list', async () => {
    const element = await mount(create(clicker(store, { state: { tags: [] } })));
    await store.write('demo.tags', ['a']);
    await nextTask();
    await store.write('demo.other', 1);
    await store.write('demo', { tags: ['a'], other: 2 });
    await nextTask();
    expect(element.renders).to.have.length(2);
    expect(element.heard).to.have.length(2);
  });

  it('keeps falsy values, and goes back to the default of a deleted field', async () => {
    const element = await mount(create(clicker(store)));
    for (const value of [null, false, '', 0]) {
      await store.write('demo.name', value);
      expect(element.name).to.equal(value);
    }
    await store.clear('demo');
    expect([element.name, element.clicks]).to.deep.equal(['World', 0]);
  });

  it('fills in defaults with init, and a move does not bring back what was cleared', async () => {
    const element = await mount(create(clicker(store, { init: true })));
    expect(store.peek('demo')).to.deep.equal({ clicks: 5, name: 'World' });
    await store.clear('demo');
    await mount(element);
    expect(store.peek('demo')).to.equal(undefined);
  });

  it('renders an assigned property but never writes it', async () => {
    const element = await mount(create(clicker(store, { init: true }), { clicks: 99 }));
    expect(textOf(element)).to.equal('World: 5');
    element.clicks = 42;
    await element.updateComplete;
    expect(textOf(element)).to.equal('World: 42');
    expect(store.peek('demo.clicks')).to.equal(5);
  });

  it('writes the fields of setState together, and keeps the others', async () => {
    const element = await mount(create(clicker(store)));
    const notices = [];
    store.sub('demo', ({ data }) => notices.push(data));
    await element.setState({ name: 'Moon', filter: { a: 1 } });
    await element.setState({ filter: { b: 2 } });
    expect(notices).to.have.length(2);
    expect(store.peek('demo')).to.deep.equal({ clicks: 5, name: 'Moon', filter: { b: 2 } });
  });

  it('rejects a bad setState and changes nothing', async () => {
    const element = await mount(create(clicker(store)));
    expect((await rejection(element.setState({ clicks: 1, name() {} }))).code).to.equal('value');
    expect((await rejection(element.setState(1))).code).to.equal('value');
    const keyless = await mount(create(clicker(store, { key: undefined })));
    expect((await rejection(keyless.setState({ clicks: 1 }))).message).to.include('stateKey');
    expect(store.peek('demo')).to.deep.equal({ clicks: 5 });
  });

  it('keeps the options of a property that the class also declares', async () => {
    class Declared extends clicker(store) {
      static properties = { clicks: { type: Number, reflect: true } };
    }
    const element = await mount(create(Declared));
    await store.write('demo.clicks', 6);
    await element.updateComplete;
    expect(element.getAttribute('clicks')).to.equal('6');
    expect(element.renders.at(-1)).to.deep.equal({ clicks: 5 });
  });

  it('lets a subclass list other fields', async () => {
    const Parent = clicker(store);
    class Child extends Parent {
      static stateProperties = { key: 'other', state: { clicks: 1, title: 'none' }, store };
    }
    const [parent, child] = [create(Parent), create(Child)];
    expect([parent.clicks, child.clicks]).to.deep.equal([0, 1]);
    await mount(child);
    await store.write('other.title', 'Some');
    expect([child.title, parent.title]).to.deep.equal(['Some', '']);
  });

  for (const properties of [{}, { clicks: {} }]) {
    const kind = properties.clicks ? 'declared' : 'undeclared';
    it(`sees through a native class field on a ${kind} property`, async () => {
      class WithField extends clicker(store, { init: true }) {
        static properties = properties;
        constructor() {
          super();
          nativeField(this, 'clicks', -1);
        }
      }
      const element = await mount(create(WithField));
      expect(textOf(element)).to.equal('World: 5');
      expect(store.peek('demo.clicks')).to.equal(5);
      store.write('demo.clicks', 6);
      await element.updateComplete;
      expect(textOf(element)).to.equal('World: 6');
    });
  }

  it('names a field that would replace a method, and a class with no fields', () => {
    const Clashing = clicker(store, { state: { render: true } });
    defineCE(Clashing);
    expect(() => new Clashing()).to.throw(/field "render" of <test-\d+>/);
    const Empty = class extends StateElement(LitElement) {};
    defineCE(Empty);
    expect(() => new Empty()).to.throw(/lists no state fields/);
  });

  describe('stateKey', () => {
    const rows = [
      { id: 1, name: 'One' },
      { id: 2, name: 'Two' },
    ];
    beforeEach(() => store.write('rows', rows));

    it('overrides the key, and may change', async () => {
      const element = await mount(create(clicker(store), { stateKey: 'rows[id=1]' }));
      expect(textOf(element)).to.equal('One: 0');
      element.stateKey = ['rows', { id: 2 }];
      await element.setState({ clicks: 3 });
      await store.write('rows[id=1].name', 'Uno');
      await nextTask();
      expect(textOf(element)).to.equal('Two: 3');
      expect(element.renders).to.have.length(2);
      expect(store.stats().subscriptions).to.equal(1);
      element.stateKey = undefined;
      await element.updateComplete;
      expect(textOf(element)).to.equal('World: 5');
    });

    it('may be a Lit property with an attribute', async () => {
      class Keyed extends clicker(store) {
        static properties = { stateKey: { attribute: 'state-key' } };
      }
      const element = await mount(create(Keyed));
      element.setAttribute('state-key', 'rows.1');
      await element.updateComplete;
      expect(textOf(element)).to.equal('Two: 0');
    });

    it('may be set before the element is defined', async () => {
      const element = fixtureSync('<late-clicker></late-clicker>');
      element.stateKey = 'rows.0';
      customElements.define('late-clicker', clicker(store));
      expect(element.name).to.equal('One');
      element.stateKey = 'rows.1';
      expect(element.name).to.equal('Two');
    });

    it('is reported once if it is no path, and the defaults show', async () => {
      const element = await mount(create(clicker(store)));
      element.stateKey = 'rows..1';
      await nextTask();
      expect(errors.map(({ code }) => code)).to.deep.equal(['path']);
      expect(textOf(element)).to.equal('World: 0');
      expect(store.stats().subscriptions).to.equal(0);
    });
  });

  it('has one subscription and no new render after a move', async () => {
    const element = await mount(await mount(create(clicker(store))));
    await nextTask();
    expect(store.stats().subscriptions).to.equal(1);
    expect(element.renders).to.have.length(1);
  });

  it('hears nothing while detached, and catches up on reconnecting', async () => {
    const element = await mount(create(clicker(store)));
    element.remove();
    expect(store.stats().subscriptions).to.equal(0);
    await store.write('demo.clicks', 6);
    await nextTask();
    expect(element.renders).to.have.length(1);
    await mount(element);
    expect(textOf(element)).to.equal('World: 6');
    expect(element.heard.slice(1)).to.deep.equal([{ clicks: 6 }]);
  });

  it('works on a plain HTMLElement', async () => {
    class Plain extends StateElement(HTMLElement) {
      static stateProperties = { key: 'demo', state: { clicks: 0 }, store };
      stateChanged() {
        this.append(`${this.clicks};`);
      }
    }
    const element = await mount(create(Plain));
    element.setState({ clicks: 6 });
    await element.setState({ clicks: 7 });
    expect(element.textContent).to.equal('5;7;');
  });

  it('finds a store by name', async () => {
    const named = getStore(freshName());
    await named.write('demo.clicks', 3);
    expect(textOf(await mount(create(clicker(named.name))))).to.equal('World: 3');
    await named.close();
  });

  it('persists its key, keeps stored values over defaults, and follows another tab', async () => {
    const name = await stored({ demo: { clicks: 8 } });
    const element = await mount(create(clicker(openStore(name), { init: true, persist: true })));
    await until(() => textOf(element) === 'World: 8');
    await element.setState({ name: 'Moon' });
    const other = openStore(name, 'demo');
    expect(await other.read('demo')).to.deep.equal({ clicks: 8, name: 'Moon' });
    await other.write('demo.clicks', 9);
    await until(() => textOf(element) === 'Moon: 9');
  });

  it('passes options on to persistKey', async () => {
    const name = await stored({ demo: { count: 2 } });
    const persist = { version: 2, migrate: { 2: ({ count }) => ({ clicks: count }) } };
    const element = await mount(create(clicker(openStore(name), { persist })));
    await until(() => textOf(element) === 'World: 2');
  });

  it('shows a key that comes back after eviction', async () => {
    const store = openStore(freshName());
    await evicted(store, 'demo', { clicks: 4 });
    const element = await mount(create(clicker(store)));
    await until(() => textOf(element) === 'World: 4');
  });
});
