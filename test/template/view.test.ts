import { expect } from '@open-wc/testing';
import { sendKeys, sendMouse } from '@web/test-runner-commands';
import { mount, numbered, settled, spy } from '../support/markup.js';
import { until } from '../support/until.js';

const list = (attributes, row = '{{ item.name }}') =>
  `<state-repeat key="list" ${attributes}><p>${row}</p></state-repeat>`;

const named = (...names) => names.map((name, id) => ({ id, name }));

describe('the view of a repeat', () => {
  it('sorts text by language, and missing values last', async () => {
    const page = await mount(list('lang="de" sort="item.name"'), {
      list: named('b', null, 'Ä', 'Z'),
    });
    expect(page.texts('p')).to.eql(['Ä', 'b', 'Z', '']);
    page.$('state-repeat').setAttribute('order', 'desc');
    await settled();
    expect(page.texts('p')).to.eql(['Z', 'b', 'Ä', '']);
    expect(page.store.peek('list')).to.eql(named('b', null, 'Ä', 'Z'));
  });

  it('sorts numbers, dates and lists of keys, and reverses with no sort', async () => {
    const items = [10, 9, 100].map((name, id) => ({
      id,
      name,
      day: new Date(name),
      odd: name % 2,
    }));
    const page = await mount(
      ['sort="item.name"', 'sort="item.day"', 'sort="[item.odd, -item.name]"', 'order="desc"']
        .map((by) => list(by))
        .join(''),
      { list: items },
    );
    expect(page.texts('p').join()).to.equal('9,10,100,9,10,100,100,10,9,100,9,10');
  });

  it('sorts lists of keys that differ in length, and their missing values last', async () => {
    const keys = { d: [2], b: [1, 2], e: [null, 1], a: [1], c: [1, null] };
    const page = await mount(list('sort="item.keys"') + list('sort="item.keys" order="desc"'), {
      list: Object.entries(keys).map(([name, keys], id) => ({ id, name, keys })),
    });
    const orders = page.texts('state-repeat').map((text) => text.replace(/[^a-e]/g, ''));
    expect(orders).to.eql(['abcde', 'dbcae']);
  });

  it('filters and pages by expressions, and counts $index in what is shown', async () => {
    const page = await mount(
      list(
        'filter="$index % 2 === odd" limit="size" offset="at * size"',
        '{{ $index }}{{ item.name }}',
      ),
      { list: numbered(10), odd: 0, size: 2, at: 1 },
    );
    expect(page.texts('p')).to.eql(['0n4', '1n6']);
    await page.set('odd', 1);
    await page.set('at', 2);
    expect(page.texts('p')).to.eql(['0n9']);
    await page.set('size', undefined);
    expect(page.texts('p')).to.have.length(5);
  });

  it('lands an edit on the right item', async () => {
    const page = await mount(
      list('filter="item !== 1" order="desc"', '<b data-on-click="item += 10">{{ item }}</b>'),
      { list: [1, 2, 3] },
    );
    await page.click('b', 1);
    expect(page.store.peek('list')).to.eql([1, 12, 3]);
  });

  it('knows the $index that is first asked for after rows were put in ahead', async () => {
    const row = '<b data-on-click="clicked = $index">{{ item.name }}</b>';
    const page = await mount(list('sort="item.name"', row), { list: named('b', 'd') });
    for (const [id, name, last] of [
      [2, 'a', 2],
      [3, 'c', 3],
    ]) {
      await page.store.add('list', { id, name });
      await settled();
      await page.click('b', last);
      expect(page.store.peek('clicked')).to.equal(last);
    }
  });

  it('evaluates nothing for other items on an edit, an append or a removal', async () => {
    const calls = spy();
    const page = await mount(list('filter="seen(item.id) >= 0" sort="seen(item.name)"'), {
      list: numbered(500),
    });
    calls.length = 0;
    await page.set('list.250.name', 'a');
    await page.store.add('list', { id: 500, name: 'b' });
    await page.set('list.0', undefined);
    expect(calls).to.eql([250, 'a', 500, 'b']);
    expect(page.texts('p').slice(0, 3)).to.eql(['a', 'b', 'n1']);
  });

  it('keeps its order when the filter changes, and its matches when the order does', async () => {
    const calls = spy();
    const page = await mount(
      list('filter="seen(item.id) >= least" sort="seen(item.name)" order="way"'),
      { list: named('b', 'c', 'a'), least: 2 },
    );
    calls.length = 0;
    await page.set('least', 0);
    expect(page.texts('p')).to.eql(['a', 'b', 'c']);
    await page.set('way', 'desc');
    await page.set('list', page.store.peek('list').toReversed());
    expect([calls, page.texts('p')]).to.eql([
      [0, 1, 2],
      ['c', 'b', 'a'],
    ]);
  });

  it('has no subscription for an item, even where each reads a path of its own', async () => {
    const page = await mount(
      list('filter="!done[item.id] && marks[id=item.id].on" sort="ranks[item.name]" limit="2"'),
      { list: numbered(300), done: { 0: true }, marks: numbered(4, () => ({ on: true })) },
    );
    expect(page.store.stats().subscriptions).to.be.below(15);
    await page.set('done.1', true);
    await page.set('ranks.n3', 1);
    expect(page.texts('p')).to.eql(['n3', 'n2']);
  });

  it('follows what the filter reads only after an edit', async () => {
    const page = await mount(list('filter="!item.hidden || all"'), { list: named('a', 'b') });
    await page.set('list.0.hidden', true);
    expect(page.texts('p')).to.eql(['b']);
    await page.set('all', true);
    expect(page.texts('p')).to.eql(['a', 'b']);
  });

  it('reports a sort that fails only once its item passes the filter', async () => {
    const page = await mount(list('filter="item.id < below" sort="item.name.trim()"'), {
      list: named('a', 5),
      below: 1,
    });
    expect(page.errors).to.eql([]);
    await page.set('below', 2);
    expect(page.takeError().message).to.include('trim()');
    expect(page.texts('p')).to.eql(['a', '5']);
  });

  it('writes to the right one of two items with one id, in a long list', async () => {
    const page = await mount(list('offset="10000"', '<b data-on-click="item.name = 1"></b>'), {
      list: [...numbered(10_000), { id: 0 }],
    });
    await page.click('b');
    expect([page.store.peek('list.0.name'), page.store.peek('list.10000.name')]).to.eql(['n0', 1]);
    expect(page.warnings).to.have.length(1);
  });
});

describe('by="$item"', () => {
  const tags = list('by="$item"', '<b data-on-click="remove(item)">{{ $key }}</b>');

  it('ties rows to values, which may repeat', async () => {
    const page = await mount(tags, { list: ['a', 'b', 1, 'b'] });
    const [a, , one] = page.$$('p');
    await page.set('list', [1, 'c', 'a', 'b', 'b']);
    expect(page.texts('p')).to.eql(['1', 'c', 'a', 'b', 'b']);
    expect([page.$$('p').indexOf(one), page.$$('p').indexOf(a)]).to.eql([0, 2]);
    expect(page.warnings).to.eql([]);
  });

  it('removes its own value, even before a reorder has rendered', async () => {
    const page = await mount(tags, { list: ['a', 'b', 'c'] });
    page.store.write('list', ['c', 'b', 'a']);
    await page.click('b', 0);
    expect(page.store.peek('list')).to.eql(['c', 'b']);
  });

  it('keeps the row in which the value is being typed', async () => {
    const page = await mount(list('by="$item"', '<input data-bind="item">'), { list: ['ab', ''] });
    const input = page.$$('input')[1];
    input.focus();
    await sendKeys({ type: 'abc' });
    expect(page.store.peek('list')).to.eql(['ab', 'abc']);
    expect(document.activeElement).to.equal(input);
  });
});

describe('a row that stops matching', () => {
  const row = '<input data-bind="item.name"><input type="checkbox" data-bind="item.done">';
  const names = (page) => page.$$('input:not([type])').map(({ value }) => value);

  async function typeInSecondRow(attributes, text) {
    const page = await mount(
      `${list(attributes, row)}<state-object><button data-on-click="clicks++">Done</button></state-object>`,
      { list: named('a1', 'a2', 'a3') },
    );
    page.$$('input')[2].focus();
    page.$$('input')[2].select();
    await sendKeys({ type: text });
    await settled();
    return page;
  }
  const filter = `filter="item.name.includes('a') && !item.done"`;

  it('stays in its place until the focus leaves it', async () => {
    const page = await typeInSecondRow(filter, 'plum');
    expect(names(page)).to.eql(['a1', 'plum', 'a3']);
    await page.store.add('list', { id: 3, name: 'a4' });
    await sendKeys({ press: 'Tab' });
    await settled();
    expect(names(page)).to.eql(['a1', 'plum', 'a3', 'a4']);
    await sendKeys({ press: 'Tab' });
    await settled();
    expect(names(page)).to.eql(['a1', 'a3', 'a4']);
  });

  it('stays for good if it matches again', async () => {
    const page = await typeInSecondRow(filter, 'pea');
    document.activeElement.blur();
    await settled();
    expect(names(page)).to.eql(['a1', 'pea', 'a3']);
  });

  it('stays where the sort takes it past the limit', async () => {
    const page = await typeInSecondRow('sort="item.name" limit="2"', 'zz');
    expect(names(page)).to.eql(['a1', 'zz', 'a3']);
    document.activeElement.blur();
    await settled();
    expect(names(page)).to.eql(['a1', 'a3']);
  });

  it('does not shift the button whose click ends the edit', async () => {
    const page = await typeInSecondRow(filter, 'x');
    const { x, y } = page.$('button').getBoundingClientRect();
    await sendMouse({ type: 'click', position: [Math.round(x + 5), Math.round(y + 5)] });
    await until(() => names(page).length === 2);
    expect(page.store.peek('clicks')).to.equal(1);
  });

  it('goes at once when its item is removed, or its box is ticked', async () => {
    const page = await typeInSecondRow(filter, 'x');
    await page.set('list[id=1]', undefined);
    page.$('[type=checkbox]').focus();
    await page.click('[type=checkbox]');
    expect(names(page)).to.eql(['a3']);
  });
});
