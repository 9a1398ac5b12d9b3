import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import '../../components/features/virtual/register.js';
import { native } from '../../components/template/native.js';
import { mount, numbered, settled } from '../support/markup.js';
import { until } from '../support/until.js';
import { restoreWithoutComments, stripComments } from './support.js';

/** A control for each member of a form, so that every one of them is hidden. */
function hiders() {
  const names = new Set(['value', 'checked', 'host', 'data', 'content', 'type']);
  for (const name in document.createElement('form')) if (!/^(on|[A-Z])/.test(name)) names.add(name);
  return [...names].map((name) => `<button type="button" hidden name="${name}"></button>`).join('');
}

const BINDINGS = `lang="en" title="{{ item.name }}" class="a {{ item.name }}" data-class-on="n" data-show="item"
  data-attr-style="{ width: n + 'px' }" data-style-height="n + 'px'" data-attrs="{ rel: item.name }"
  data-prop-target="item.name" data-ref="form" data-let-twice="n * 2" data-on-input="last = $value"
  data-on-submit.prevent="sent = true" data-on-click.outside="outside = true" data-on-keyup.window="keyed = true"`;
const form = `<form ${BINDINGS}>${hiders()}{{ number(twice) }} <template data-if="n"><b>{{ item.name }}</b></template>
  <input data-bind="item.name"><state-object><i>{{ item.name }}</i></state-object></form>`;

const attribute = (element, name) => native(element).getAttribute(name);

describe('a form whose fields hide all its members', () => {
  for (const [where, html] of Object.entries({
    'in the page': `<state-object key="list.0" as="item">${form}</state-object>`,
    'as a row': `<state-repeat key="list"><template>${form}</template></state-repeat>`,
    'as the children of a repeat': `<state-repeat key="list" animate>${form}</state-repeat>`,
    'in a row': `<state-repeat key="list"><template><div>${form}<hr></div></template></state-repeat>`,
    'as a virtual row': `<state-repeat key="list" virtual><div><template>${form}</template></div></state-repeat>`,
    'behind a condition': `<state-object key="list.0" as="item"><template data-if="item">${form}</template><form>${hiders()}</form></state-object>`,
  })) {
    it(`takes every kind of binding ${where}`, async () => {
      const page = await mount(html, { list: numbered(2), n: 1 });
      await until(() => page.$('b'));
      page.$('input').focus();
      await sendKeys({ press: 'End' });
      await sendKeys({ type: 'x' });
      native(page.$('form')).requestSubmit();
      document.body.click();
      expect(['last', 'sent', 'outside', 'keyed'].map((key) => page.store.peek(key))).to.eql([
        'n0x',
        true,
        true,
        true,
      ]);

      stripComments(page.root);
      page.root.normalize();
      await page.set('list', numbered(3).reverse());
      await restoreWithoutComments(page.root);
      await page.set('n', 2);
      await until(() => page.$('b'));
      const shown = ['title', 'class', 'style', 'rel', 'target'].map((name) =>
        attribute(page.$('form'), name),
      );
      expect(shown).to.eql(['n2', 'a n2 on', 'width: 2px; height: 2px;', 'n2', 'n2']);
      expect(native(page.$('form')).textContent.replace(/\s+/g, ' ')).to.equal('4 n2 n2');
      await page.set('list', []);
      await until(() => !page.$('input')?.value);
    });
  }

  for (const attributes of ['', 'virtual']) {
    it(`holds rows that are ${attributes || 'plain'}`, async () => {
      const page = await mount(
        `<state-repeat key="list" ${attributes}><form>${hiders()}<template><p>{{ item.name }}</p></template></form></state-repeat>`,
        { list: numbered(3) },
      );
      await until(() => page.$('p'));
      native(page.$('form')).append(page.$('p'));
      await page.set('list', numbered(4).reverse());
      await until(() => page.texts('p').join() === 'n3,n2,n1,n0');
      await page.set('list', []);
      await until(() => !page.$('p'));
    });
  }

  it('shows text, takes the focus, emits, and opens as a popover', async () => {
    const page = await mount(
      `<state-object data-on-ping="pinged = true"><form data-bind="text">${hiders()}</form>
      <form popover tabindex="0" data-bind-open="open" data-focus="focus" data-on-click="emit('ping')">${hiders()}</form></state-object>`,
      { text: 'hi', open: true },
    );
    const [first, second] = page.$$('form').map(native);
    await page.set('focus', true);
    second.click();
    expect([
      first.textContent,
      second.matches(':popover-open:focus'),
      page.store.peek('pinged'),
    ]).to.eql(['hi', true, true]);
  });

  it('is stored, validated and reset by a <state-form>', async () => {
    const page = await mount(
      `<state-form key="f"><form id="f">${hiders()}<input name="note" required><p data-error-for="note"></p></form></state-form>`,
    );
    await page.submit();
    expect(page.text('p')).not.to.equal('');
    page.field('note').focus();
    await sendKeys({ type: 'a' });
    await page.submit();
    await sendKeys({ type: 'b' });
    native(page.$('form')).reset();
    await settled();
    await until(() => page.field('note').value === 'a');
    expect(page.store.peek('f')).to.eql({ note: 'a' });
  });
});
