import { expect } from '@open-wc/testing';
import { bound, mount, settled } from '../support/markup.js';

describe('path, the other spelling of key', () => {
  it('works on all three elements', async () => {
    const page = await mount(`
      <state-object path="shop" as="s" init='{"name":"Mill"}'><p>{{ s.name }}</p></state-object>
      <state-repeat path="teas" init='["Assam"]'><p>{{ item }}</p></state-repeat>
      <state-form path="shop"><input name="city" value="Rye"></state-form>`);
    await page.submit();
    expect(page.texts('p')).to.eql(['Mill', 'Assam']);
    expect(page.store.peek('shop')).to.eql({ name: 'Mill', city: 'Rye' });
  });

  it('is a property too, and gives way to key', async () => {
    const page = await mount('<state-object as="x">{{ x }}</state-object>', { a: 1, b: 2 });
    const element = page.$('state-object');
    const shown = [];
    for (const change of [{ path: 'a' }, { key: 'b' }, { key: undefined }]) {
      Object.assign(element, change);
      await settled();
      shown.push(page.text());
    }
    expect(shown).to.eql(['1', '2', '1']);
  });

  it('is no path while a hole in it is empty, on a state element only', async () => {
    const page = await bound(
      `<template data-if="true"><state-object path="users.{{ id }}" init='{"n":1}'></state-object>
      <a path="users/{{ id }}"></a></template>`,
    );
    expect([page.store.peek('n'), page.$('a').getAttribute('path')]).to.eql([undefined, 'users/']);
    await page.set('id', 'ann');
    expect(page.store.peek('users')).to.eql({ ann: { n: 1 } });
  });
});
