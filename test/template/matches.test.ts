import { expect } from '@open-wc/testing';
import { bound, insertOn, mount, numbered, settled, spy } from '../support/markup.js';
import { freshName, openStore } from '../support/stores.js';

const expenses = [
  { id: 1, text: 'tea', category: 'food', amount: 3 },
  { id: 2, text: 'train', category: 'travel', amount: 20 },
  { id: 3, text: 'bread', category: 'food', amount: 4 },
];

describe('$matches and $count', () => {
  it('tell what passes the filter, in order, before the limit', async () => {
    const page = await mount(
      `<state-repeat key="expenses" as="e" filter="matches(e.text, q)" sort="-e.amount" limit="1">
        <section data-let-groups="groupBy($matches, e => e.category)" data-let-total="sum($matches, e => e.amount)">
          <template data-repeat="groups" data-as="group"><p>{{ $key }} {{ group.length }}/{{ $count }}</p></template>
          <b>{{ total }} in {{ $count }}: {{ $matches.map(e => e.id) }}</b>
        </section>
        <ul><template><li>{{ e.text }} of {{ $count }}</li></template></ul>
      </state-repeat>`,
      { expenses },
    );
    const shown = () => page.texts('p, b, li');
    expect(shown()).to.eql(['travel 1/3', 'food 2/3', '27 in 3: 2,3,1', 'train of 3']);
    await page.set('q', 'ea');
    expect(shown()).to.eql(['food 2/2', '7 in 2: 3,1', 'bread of 2']);
    await page.set('expenses[id=1].amount', 9);
    expect(shown()).to.eql(['food 2/2', '13 in 2: 1,3', 'tea of 2']);
  });

  it('are added up once for a change, and not for an item that does not match', async () => {
    const calls = spy();
    const page = await mount(
      `<state-repeat key="expenses" filter="item.amount > least" data-let-least="n + 0"
        data-let-total="sum($matches, e => e.amount)" data-let-both="seen(total + n)">
        <b>{{ both }} {{ both }}</b><template></template></state-repeat>`,
      { expenses, n: 0 },
    );
    await page.set('n', 3);
    await page.set('expenses[id=1].text', 'coffee');
    expect(calls).to.eql([27, 27]);
    expect(page.text('b')).to.equal('27 27');
  });

  it('can bound the offset', async () => {
    const page = await mount(
      `<state-repeat key="list" filter="item.id < below" limit="2" data-let-last="ceil($count / 2) - 1"
        offset="min(at, last) * 2"><template><p>{{ item.id }}</p></template></state-repeat>`,
      { list: numbered(10), below: 10, at: 3 },
    );
    expect(page.texts('p')).to.eql(['6', '7']);
    await page.set('below', 3);
    expect(page.texts('p')).to.eql(['2']);
  });

  it('are up to date for the next statement of a handler', async () => {
    const page = await mount(
      `<state-repeat key="list" by="key" filter="item.id < below"><template data-let-next="item.id + 1">
        <b data-on-click="below = 2; count = $count; item.id = 7; last = next"></b></template></state-repeat>`,
      { list: numbered(5).map(({ id }) => ({ id, key: id })), below: 5 },
    );
    await page.click('b');
    expect([page.store.peek('count'), page.store.peek('last')]).to.eql([2, 8]);
  });

  it('have no value while the list loads, and are empty if there is none', async () => {
    const page = insertOn(
      `<state-repeat key="list" persist><b data-bind="$count">12</b><i>{{ $matches.length }}</i>
        <template></template></state-repeat>`,
      openStore(freshName()),
    );
    const seen = [];
    page.root.firstChild.addEventListener('updated', () => seen.push(page.texts('b, i').join()));
    await settled();
    expect([seen[0], seen.at(-1)]).to.eql(['12,', '0,0']);
  });
});

describe('data-no-match', () => {
  it('shows when there are items and none passes', async () => {
    const page = await mount(
      `<state-repeat key="list" filter="item > least"><template data-empty>Empty</template>
        <template data-no-match>None</template><p>{{ item }}</p></state-repeat>`,
      { list: [1], least: 0 },
    );
    expect(page.text()).to.equal('1');
    await page.set('least', 1);
    expect(page.text()).to.equal('None');
    await page.set('list', []);
    expect(page.text()).to.equal('Empty');
  });

  it('warns outside a repeat', async () => {
    const page = await bound('<template data-no-match>None</template>');
    expect([page.text(), page.warnings.length]).to.eql(['', 1]);
  });
});

describe('data-let on the template of a repeat', () => {
  it('serves the list, or each row once it mentions the item', async () => {
    const page = await bound(
      `<template data-let-rest="list.slice(1)" data-let-twice="item * 2" data-repeat="rest">
        <b>{{ twice }}</b><state-object><i>{{ twice + rest.length }}</i></state-object></template>`,
      { list: [1, 2, 3] },
    );
    expect(page.texts('b, i')).to.eql(['4', '6', '6', '8']);
  });
});
