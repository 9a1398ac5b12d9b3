import { expect } from '@open-wc/testing';
import { html, LitElement } from 'lit';
import { watch } from '../../components/lit/index.js';
import { clear, write } from '../../src/index.js';
import { freshName, openStore } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';
import { create, evicted, mount, show, textOf } from './support.js';

describe('watch', () => {
  let store, errors;
  beforeEach(() => {
    store = openStore({ initial: { user: { name: 'World', age: 1 } } });
    errors = store.errors;
  });

  it('updates its part of the default store with no render of the host', async () => {
    let renders = 0;
    class Host extends LitElement {
      render() {
        renders++;
        return html`<p title=${watch('watched.name')}>${watch('watched.name')}</p>`;
      }
    }
    const element = await mount(create(Host));
    await write('watched.name', '<b>x</b>');
    expect(textOf(element)).to.equal('<b>x</b>');
    expect(element.shadowRoot.querySelector('p').title).to.equal('<b>x</b>');
    await clear('watched');
    expect(textOf(element)).to.equal('');
    expect(renders).to.equal(1);
  });

  it('formats once for writes in a row, and never for another field', async () => {
    const formatted = [];
    const format = (name) => (formatted.push(name), name.toUpperCase());
    const { box } = show(html`${watch('user.name', format, { store })}`);
    store.write('user.name', 'Moo');
    await store.write('user.name', 'Moon');
    await store.write('user', { name: 'Moon', age: 2 });
    expect(box.textContent).to.equal('MOON');
    expect(formatted).to.deep.equal(['World', 'Moon']);
  });

  it('follows a new path, and lets go when its part is gone', async () => {
    const template = (path) => html`${path ? watch(path, { store }) : 'none'}`;
    const { box } = show(template('user.name'));
    show(template('user.age'), box);
    await store.write('user.age', 2);
    expect(box.textContent).to.equal('2');
    expect(store.stats().subscriptions).to.equal(1);
    store.write('user.age', 3);
    show(template(), box);
    await nextTask();
    expect(box.textContent).to.equal('none');
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('lets go while disconnected, and catches up on reconnecting', async () => {
    const { box, part } = show(html`${watch('user.name', { store })}`);
    part.setConnected(false);
    expect(store.stats().subscriptions).to.equal(0);
    await store.write('user.name', 'Moon');
    expect(box.textContent).to.equal('World');
    part.setConnected(true);
    await nextTask();
    expect(box.textContent).to.equal('Moon');
  });

  it('reports a format that throws, and goes on', async () => {
    const { box } = show(html`${watch('user.name', (name) => name.trim(), { store })}`);
    await store.write('user.name', 7);
    expect(errors.map(({ path }) => path)).to.deep.equal(['user.name']);
    await store.write('user.name', ' Moon ');
    expect(box.textContent).to.equal('Moon');
  });

  it('shows a key that comes back after eviction', async () => {
    const store = openStore(freshName());
    await evicted(store, 'user', { name: 'Moon' });
    const { box } = show(html`${watch('user.name', { store })}`);
    await until(() => box.textContent === 'Moon');
  });
});
