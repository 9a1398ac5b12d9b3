import { expect } from '@open-wc/testing';
import { html, LitElement } from 'lit';
import { StateController } from '../../components/lit/index.js';
import { rejection } from '../support/errors.js';
import { freshName, openStore, stored } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';
import { create, evicted, mount, textOf } from './support.js';

/** An element that shows `view(controller)`, following its own `path` property. */
function host(store, path, view = ({ value }) => value) {
  class Host extends LitElement {
    static properties = { path: {} };
    state = new StateController(this, () => this.path, { store });
    shown = [];
    render() {
      this.shown.push(view(this.state));
      return html`${this.shown.at(-1)}`;
    }
  }
  return create(Host, { path });
}

describe('StateController', () => {
  let store;
  beforeEach(() => (store = openStore({ initial: { user: { name: 'World', age: 1 } } })));

  it('renders once for its own writes in a row, and never for others', async () => {
    const element = await mount(host(store, 'user.name'));
    element.state.write('Moo');
    await element.state.update((name) => `${name}n`);
    await nextTask();
    await store.write('user', { name: 'Moon', age: 2 });
    await nextTask();
    expect(element.shown).to.deep.equal(['World', 'Moon']);
  });

  it('takes null, false and an empty text for no path yet', async () => {
    const element = await mount(host(store, 'user.name'));
    for (const none of [null, false, '']) {
      element.path = none;
      await element.updateComplete;
      expect([textOf(element), store.stats().subscriptions]).to.eql(['', 0]);
      expect((await rejection(element.state.write(1))).code).to.equal('path');
    }
  });

  it('renders again after a write that came during the render', async () => {
    const view = ({ value, write }) => (value === undefined && write('filled'), value);
    const element = await mount(host(store, 'note', view));
    await nextTask();
    expect(element.shown).to.deep.equal([undefined, 'filled']);
  });

  it('takes a fixed path, and refuses a bad one at once', async () => {
    const element = await mount(host(store, undefined));
    const age = new StateController(element, 'user.age', { store });
    expect(age.value).to.equal(1);
    await nextTask();
    store.write('user.age', 2);
    expect(element.isUpdatePending).to.equal(true);
    expect(() => new StateController(element, 'user..age', { store })).to.throw(/user\.\.age/);
  });

  it('moves with a path that changes, and has no value without one', async () => {
    const element = await mount(host(store, 'user.name'));
    element.path = 'user.age';
    await element.updateComplete;
    await store.write('user.name', 'Moon');
    await nextTask();
    expect(store.stats().subscriptions).to.equal(1);
    element.path = undefined;
    await element.updateComplete;
    expect(element.shown).to.deep.equal(['World', 1, undefined]);
    expect(store.stats().subscriptions).to.equal(0);
    expect((await rejection(element.state.write(1))).code).to.equal('path');
  });

  it('lets go while detached, and catches up on reconnecting', async () => {
    const element = await mount(host(store, 'user.name'));
    element.remove();
    expect(store.stats().subscriptions).to.equal(0);
    await store.write('user.name', 'Moon');
    await nextTask();
    expect(element.shown).to.deep.equal(['World']);
    expect(textOf(await mount(element))).to.equal('Moon');
  });

  it('renders for the end of a load, even one that finds nothing', async () => {
    const view = ({ status }) => (status.loading ? 'loading' : 'done');
    const element = await mount(host(openStore(freshName(), 'user'), 'user', view));
    await until(() => textOf(element) === 'done');
    expect(element.shown[0]).to.equal('loading');
  });

  it('renders for saving only where the host reads the status', async () => {
    const store = openStore(await stored({ user: { name: 'World' } }), 'user');
    await store.read('user');
    const plain = await mount(host(store, 'user.name'));
    const saving = await mount(host(store, 'user.name', ({ status }) => status.saved));
    await store.write('user.age', 2);
    await nextTask();
    expect(plain.shown).to.deep.equal(['World']);
    expect(saving.shown).to.deep.equal([true, false, true]);
  });

  it('shows a key that comes back after eviction', async () => {
    const store = openStore(freshName());
    await evicted(store, 'user', { name: 'Moon' });
    const element = await mount(host(store, 'user.name'));
    await until(() => textOf(element) === 'Moon');
  });
});
