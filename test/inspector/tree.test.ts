import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { derive, getStore } from '../../src/index.js';
import { press } from '../support/controls.js';
import { freshName, openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';
import { inspect } from './support.js';

describe('<state-inspector> tree', () => {
  let store, view;
  beforeEach(() => {
    const user = { name: 'World', age: 1, born: new Date(0) };
    store = openStore({ initial: { list: [{ id: 1 }, { id: 2 }], user } });
    view = inspect(store);
  });

  async function edit(path, text) {
    view.row(path).focus();
    await press('F2');
    await sendKeys({ type: text });
    await press('Enter');
  }

  it('shows every kind of value as text', async () => {
    const values = {
      markup: '<b>x</b>',
      no: false,
      none: null,
      big: 2n,
      map: new Map([[1, 2]]),
      bytes: new Uint8Array(3),
      file: new File(['ab'], 'a.txt'),
    };
    await store.write('kinds', values);
    await until(() => view.row('kinds'));
    expect(Object.keys(values).map((name) => view.value(`kinds.${name}`))).to.deep.equal([
      '"<b>x</b>"',
      'false',
      'null',
      '2n',
      'Map(1)',
      'Uint8Array(3 bytes)',
      'File(a.txt, 2 bytes)',
    ]);
  });

  it('flashes the nodes that changed, and drops those that are gone', async () => {
    const flashed = [];
    for (const node of view.all('[data-path]')) {
      const { animate } = node;
      node.animate = (...args) => (flashed.push(node.dataset.path), animate.apply(node, args));
    }
    store.write('user', { name: 'Moon', born: new Date(0) });
    await until(() => view.value('user.name') === '"Moon"');
    expect(flashed).to.deep.equal(['user', 'user.name']);
    expect(view.row('user.age')).to.equal(undefined);
  });

  it('is one tab stop, with arrow keys inside', async () => {
    view.button('Import').focus();
    await press('Tab');
    const stops = [view.focused()];
    for (const key of ['ArrowRight', 'ArrowRight', 'ArrowDown', 'ArrowLeft', 'End', 'ArrowUp']) {
      await press(key);
      stops.push(view.focused());
    }
    const first = 'list[id=1]';
    expect(stops).to.deep.equal([
      'list',
      first,
      first,
      `${first}.id`,
      first,
      'user.born',
      'user.age',
    ]);
    await press('Home', 'ArrowLeft');
    expect(view.labels()).to.deep.equal(['list', 'user', 'name', 'age', 'born']);
    await press('Tab');
    expect(view.root.activeElement).to.equal(view.button('Step back'));
  });

  it('edits values as JSON, text without its quotes, and dates as dates', async () => {
    await edit('user.age', '[1, true]');
    await edit('user.name', 'The Moon');
    await edit('user.born', '2025-03-07T00:00Z');
    expect(store.peek('user')).to.deep.equal({
      name: 'The Moon',
      age: [1, true],
      born: new Date('2025-03-07'),
    });
    expect(view.focused()).to.equal('user.born');
  });

  it('says why it cannot read an edit, and Escape gives it up', async () => {
    await edit('user.age', '{oops');
    expect(view.message()).to.match(/"user.age".*line 1, column 2/);
    await press('Escape');
    expect([view.value('user.age'), store.peek('user.age')]).to.deep.equal(['1', 1]);
  });

  it('does not edit as text what JSON would spoil', async () => {
    view.row('user').focus();
    await press('F2');
    expect(view.message()).to.include('"user"');
    expect(view.all('[role=tree] input')).to.have.length(0);
  });

  it('keeps an edit under way while other values change', async () => {
    view.row('user.name').click();
    await sendKeys({ type: 'Mo' });
    store.write('another', 1);
    await until(() => view.row('another'));
    await sendKeys({ type: 'on' });
    await press('Enter');
    expect(store.peek('user.name')).to.equal('Moon');
  });

  it('keeps the focus on an item that moves, and near one that is deleted', async () => {
    view.row('list[id=1]').focus();
    store.update('list', (list) => list.reverse());
    await until(() => view.row('list[id=1]').ariaPosInSet === '2');
    expect(view.focused()).to.equal('list[id=1]');
    await press('Delete');
    await until(() => !view.row('list[id=1]'));
    expect(store.peek('list')).to.deep.equal([{ id: 2 }]);
    expect(view.focused()).to.equal('user');
  });

  it('counts subscribers but not itself, and shows a refused edit', async () => {
    derive('age', (get) => get('user.age'), { store });
    store.sub('user.name', () => {});
    await until(() => view.badges('user').includes('2 subscribers'));
    expect(view.badges('list')).to.deep.equal(['memory only', 'resident', '0 subscribers']);
    expect(view.badges('age')).to.include('read-only');
    await edit('age', '2');
    await until(() => view.message().includes('derived'));
  });

  it('shows stored keys without loading them, until one is opened', async () => {
    const store = openStore(await stored({ a: { n: 1 }, b: { n: 2 }, other: 3 }), 'a', 'b');
    const view = inspect(store);
    await until(() => view.row('b'));
    expect(view.badges('a')).to.deep.equal(['persisted', 'saved', 'on disk', '0 subscribers']);
    expect(view.badges('other')).to.include('not declared');
    expect(store.stats()).to.deep.include({ resident: [], misses: 0, subscriptions: 0 });
    view.row('b').click();
    await until(() => view.value('b.n') === '2');
    expect(view.badges('b')).to.include('resident');
    expect(store.stats().resident).to.deep.equal(['b']);
  });

  it('leaves the order of the cache as it is', async () => {
    const store = openStore(await stored({ a: 1, b: 2, c: 3 }), 'a', 'b', 'c');
    store.configure({ cacheSize: 2 });
    await store.read('b');
    await store.read('a');
    const view = inspect(store);
    await until(() => view.row('c'));
    await store.read('c');
    await until(() => view.badges('b').includes('on disk'));
    expect(store.stats().resident).to.have.members(['a', 'c']);
  });

  it('reaches any item of 100,000 through a few hundred rows', async () => {
    await store.write(
      'big',
      Array.from({ length: 100_000 }, (_, id) => ({ id, n: 0 })),
    );
    await until(() => view.value('big') === '[100,000 items]');
    for (const label of ['big', '90000 … 99999', '99900 … 99999']) {
      view
        .all('.label')
        .find((node) => node.textContent === label)
        .click();
    }
    expect(view.all('[role=treeitem]').length).to.be.below(230);

    const touched = new Set();
    new MutationObserver((records) => {
      for (const { target } of records) touched.add(target.closest('[role]').dataset.path);
    }).observe(view.root.querySelector('[role=tree]'), { childList: true, subtree: true });
    store.write('big[id=99999].n', 1);
    await until(() => view.value('big[id=99999]') === '{id: 99999, n: 1}');
    expect([...touched]).to.deep.equal(['big[id=99999]']);
  });

  it('takes a store by name, and rests while it is detached', async () => {
    const named = getStore(freshName());
    await named.write('only', 1);
    view.element.setAttribute('store', named.name);
    await until(() => view.row('only'));
    expect(view.labels()).to.deep.equal(['only']);
    view.element.remove();
    await named.write('only', 2);
    document.body.append(view.element);
    expect([view.value('only'), view.changes()]).to.deep.equal(['2', []]);
    view.element.remove();
    await named.close();
  });
});
