import { expect } from '@open-wc/testing';
import { html, LitElement } from 'lit';
import { until } from '../support/until.js';
import { frames, items, mountList, uneven } from './support.js';

afterEach(() => scrollTo(0, 0));

const row = (tag, style = 'height: 30px', inside = '') =>
  `<${tag} class="row" id="r{{ item.id }}" style="${style}">${inside}</${tag}>`;

customElements.define(
  'tall-card',
  class extends LitElement {
    render() {
      return html`<div style="height: 50px"></div>`;
    }
  },
);

describe('the page around a virtual list', () => {
  it('may be a grid with a column for each element of a row', async () => {
    const page = await mountList(items(5000), {
      markup: `<dl style="display: grid; grid-template-columns: 99px 99px; margin: 0">
        <template>${row('dt')}<dd></dd></template></dl>`,
    });
    await page.scrollTo(30_000);
    expect([page.seen()[0], page.$('dt').offsetLeft]).to.eql([1000, page.$('dl').offsetLeft]);
  });

  it('may have a second virtual list right behind it', async () => {
    const page = await mountList(items(1000), {
      markup: `<template>${row('div')}</template>
        <template data-repeat="more" data-virtual>${row('div')}</template>`,
      state: { more: items(1000, (id) => ({ id: 1000 + id })) },
    });
    for (const id of [500, 995, 1500, 3]) {
      await page.scrollTo(id * 30);
      expect([page.seen()[0], page.isFilled()]).to.eql([id, true]);
    }
  });

  for (const style of ['transform: scale(0.5)', 'zoom: 1.5']) {
    it(`may have ${style}`, async () => {
      const page = await mountList([]);
      page.root.style.cssText = style;
      await page.set('list', items(5000));
      await page.scrollTo(30_000);
      expect(page.offset(1000)).to.be.closeTo(0, 1);
      await page.store.remove('list', ({ id }) => id < 500);
      await frames();
      expect(page.offset(1000)).to.be.closeTo(0, 1);
      page.repeat.scrollToItem(4000);
      await frames();
      expect(page.offset(4000)).to.be.closeTo(0, 1);
      expect(page.box.scrollHeight).to.be.closeTo(135_000, 5);
    });
  }

  it('may scroll sideways in a box that a menu sticks out of', async () => {
    const page = await mountList(items(3000), { inWindow: true });
    page.$('#plain').style.cssText = 'overflow-x: auto; position: relative';
    page.$('ul').insertAdjacentHTML('afterend', '<p style="position: absolute">Menu</p>');
    await page.store.clear('list.5');
    await frames();
    expect(page.$$('.row').length).to.be.below(100);
  });

  it("may hide it, which keeps the reader's place through changes", async () => {
    const page = await mountList(items(5000, (id) => (id < 100 ? { height: 20 } : uneven(id))));
    await page.scrollTo(40_000);
    const [id] = page.seen();
    const offset = page.offset(id);
    for (const change of [() => {}, () => page.store.remove('list', (item) => item.id < 100)]) {
      page.box.hidden = true;
      await frames(3);
      await change();
      await frames();
      page.box.hidden = false;
      await frames(3);
      expect([page.seen()[0], page.isFilled()]).to.eql([id, true]);
      expect(page.offset(id)).to.be.closeTo(offset, 1);
    }
  });

  it('may scroll it smoothly to the top', async function () {
    if (!('onscrollend' in window)) this.skip();
    const page = await mountList(items(5000, (id) => ({ height: id < 2000 ? 60 : 20 })));
    await page.scrollTo(page.box.scrollHeight / 2);
    page.box.scrollTo({ top: 0, behavior: 'smooth' });
    await until(() => page.box.scrollTop === 0 && page.seen()[0] === 0);
  });
});

describe('the rows of a virtual list', () => {
  it('may be Lit elements, which render late', async () => {
    const page = await mountList(items(10_000), {
      markup: `<template>${row('div', '', '<tall-card></tall-card>')}</template>`,
    });
    expect(page.box.scrollHeight).to.be.closeTo(500_000, 2);
    page.repeat.scrollToItem(7000);
    await frames();
    expect([page.seen()[0], page.$$('.row').length < 30]).to.eql([7000, true]);
  });

  it('may all be resized, which the scrollbar follows', async () => {
    const page = await mountList(items(1000));
    await page.scrollTo(15_000);
    page.root.insertAdjacentHTML('beforeend', '<style>.row { min-height: 60px }</style>');
    await frames(3);
    expect(page.box.scrollHeight).to.be.closeTo(60_000, 2);
    expect(page.offset(500)).to.be.closeTo(0, 1);
  });

  for (const tag of ['', 'state-object']) {
    it(`may gain an element above the reader, ${tag ? 'in a wrapper' : 'at their top level'}`, async () => {
      const own = `${row('div')}<template data-if="item.open"><p style="height: 99px"></p></template>`;
      const page = await mountList(items(1000), {
        markup: `<template>${tag ? `<${tag}>${own}</${tag}>` : own}</template>`,
      });
      await page.scrollTo(3000);
      for (const change of [
        () => page.set('list.98.open', true),
        () => (page.$('p').style.height = '20px'),
        () => page.set('list.98.open', false),
      ]) {
        await change();
        await frames();
        expect(page.offset(100), String(change)).to.be.closeTo(0, 1);
      }
    });
  }

  it('are counted in a table where one is open, and where none is left', async () => {
    const page = await mountList(items(500), {
      markup: `<table><thead><tr><th>Head</th></tr></thead><tbody><template>${row('tr', undefined, '<td></td>')}
        <template data-if="item.open"><tr><td></td></tr></template></template></tbody></table>`,
    });
    const count = () => page.$('table').getAttribute('aria-rowcount');
    await page.set('list.0.open', true);
    await frames();
    const indexes = page.$$('tbody tr').map((tr) => tr.getAttribute('aria-rowindex'));
    expect([indexes.slice(0, 4), count()]).to.eql([['2', '3', '4', '5'], '502']);
    await page.set('list', []);
    expect(count()).to.equal('1');
  });
});
