import { expect, oneEvent } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import '@shoelace-style/shoelace/dist/components/button/button.js';
import '@shoelace-style/shoelace/dist/components/checkbox/checkbox.js';
import '@shoelace-style/shoelace/dist/components/input/input.js';
import '@shoelace-style/shoelace/dist/components/option/option.js';
import '@shoelace-style/shoelace/dist/components/select/select.js';
import { z } from 'zod';
import { press, type, WAYS } from '../support/controls.js';
import { mountAlone, settled } from '../support/markup.js';
import { changesOf } from '../support/stores.js';
import { until } from '../support/until.js';

const OPTIONS = [1, 2, 3].map((n) => `<sl-option value="${n}">Size ${n}</sl-option>`).join('');

async function drawn(page) {
  await settled();
  await Promise.all(page.$$('*').map((element) => element.updateComplete));
  return page;
}

for (const [index, [way, wrap]] of Object.entries(WAYS).entries()) {
  describe(`custom controls through ${way}`, () => {
    const open = async (controls, value) =>
      drawn(await mountAlone(wrap(controls), { data: { value } }));

    it('binds one that is defined late, by its own property and event', async () => {
      const tag = `late-dial-${index}`;
      const markup = `<${tag} @ data-bind-prop="dial-level" data-bind-event="turned"></${tag}>`;
      const { $, store } = await open(markup, 4);
      const changes = changesOf(store);

      class Dial extends HTMLElement {
        static formAssociated = true;
        #level = 0;
        get dialLevel() {
          return this.#level;
        }
        /** Like some real ones, it clamps, and announces every assignment now and later. */
        set dialLevel(level) {
          this.#level = Math.min(level, 10);
          this.dispatchEvent(new Event('turned'));
          queueMicrotask(() => this.dispatchEvent(new Event('turned')));
        }
      }
      customElements.define(tag, Dial);
      await until(() => $(tag).dialLevel === 4);
      expect(Object.hasOwn($(tag), 'dialLevel')).to.equal(false);

      await store.write('data.value', 11);
      await settled();
      expect([$(tag).dialLevel, store.peek('data.value'), changes.length]).to.deep.equal([
        10, 11, 1,
      ]);
      $(tag).dialLevel = 6;
      await settled();
      expect([store.peek('data.value'), changes.length]).to.deep.equal([6, 2]);
    });

    it('refuses to bind a property that parses markup', async () => {
      const { $, takeErrorEvents } = await open(
        '<sl-input data-bind-prop="innerHTML" @></sl-input>',
        '<b>',
      );
      expect($('b')).to.equal(null);
      expect(takeErrorEvents()[0].code).to.equal('template');
    });

    it('binds a Shoelace input', async () => {
      const page = await open('<sl-input @></sl-input>', 'a');
      await type(page.$('sl-input'), 'bc');
      expect(page.store.peek('data.value')).to.equal('abc');
      await page.store.write('data.value', null);
      await drawn(page);
      expect([page.$('sl-input').value, page.store.peek('data.value')]).to.deep.equal(['', null]);
    });

    it('reads a number in a Shoelace input by its lang', async () => {
      const page = await open('<sl-input lang="de" data-type="number" @></sl-input>', 1.5);
      await type(page.$('sl-input'), '05');
      expect([page.$('sl-input').value, page.store.peek('data.value')]).to.deep.equal([
        '1,505',
        1.505,
      ]);
    });

    it('keeps no part of an unreadable number in a Shoelace input', async () => {
      const page = await open('<sl-input lang="en" data-type="number" @></sl-input>', 7);
      await type(page.$('sl-input'), '12x');
      await drawn(page);
      expect([page.$('sl-input').value, page.store.peek('data.value')]).to.deep.equal(['712x', 7]);
    });

    it('binds a Shoelace checkbox, alone and in a group', async () => {
      const lone = await open('<sl-checkbox @></sl-checkbox>', true);
      expect(lone.$('sl-checkbox').checked).to.equal(true);
      lone.$('sl-checkbox').focus();
      await press('Space');
      expect(lone.store.peek('data.value')).to.equal(false);

      const group = await open(
        '<sl-checkbox value="a" @></sl-checkbox><sl-checkbox value="b" @></sl-checkbox>',
      );
      group.$('[value=b]').focus();
      await press('Space');
      expect(group.store.peek('data.value')).to.deep.equal(['b']);
    });

    for (const [attributes, before, after] of [
      ['', '2', '3'],
      ['data-type="number"', 2, 3],
      ['multiple', ['2'], ['2', '3']],
    ]) {
      it(`binds <sl-select ${attributes}> over ${JSON.stringify(before)}`, async () => {
        const page = await open(`<sl-select ${attributes} @>${OPTIONS}</sl-select>`, before);
        await until(() => page.$('[value="2"]').selected);
        expect(page.store.peek('data.value')).to.deep.equal(before);
        page.$('sl-select').focus();
        const opened = oneEvent(page.$('sl-select'), 'sl-after-show');
        await press('Enter');
        await opened;
        await press('End', 'Enter');
        await until(() => String(page.store.peek('data.value')) !== String(before));
        expect(page.store.peek('data.value')).to.deep.equal(after);
      });
    }
  });
}

describe('Shoelace controls in a form', () => {
  const open = async (attributes) =>
    drawn(
      await mountAlone(`
        <state-form key="order" ${attributes}><form>
          <sl-input name="title" required></sl-input>
          <sl-input name="pin" type="password"></sl-input>
          <sl-input name="off" value="x" disabled></sl-input>
          <sl-select name="size" value="1">${OPTIONS}</sl-select>
          <sl-checkbox name="gift"></sl-checkbox>
          <sl-button name="go" type="submit">Save</sl-button>
        </form></state-form>`),
    );

  it('are validated, submitted by Enter and cleared', async () => {
    const page = await open('action="add"');
    await type(page.field('pin'), '1234');
    await page.submit();
    expect(page.store.peek('order')).to.equal(undefined);

    await type(page.field('title'), 'Lamp');
    await sendKeys({ press: 'Enter' });
    await until(() => page.saved.length);
    const { id, ...item } = page.store.peek('order.0');
    expect(id).to.be.a('string');
    expect(item).to.deep.equal({ title: 'Lamp', size: '1', gift: false });
    expect([page.field('title').value, page.field('size').value]).to.deep.equal(['', '1']);
  });

  it("carry a schema's issues", async () => {
    const page = await open('');
    page.$('state-form').schema = z.object({ title: z.string().min(2, 'Too short') });
    await type(page.field('title'), 'L');
    await page.submit();
    expect(page.field('title').validationMessage).to.equal('Too short');
    expect(document.activeElement).to.equal(page.field('title'));
    await type(page.field('title'), 'amp');
    await page.submit();
    expect(page.store.peek('order')).to.deep.equal({ title: 'Lamp' });
  });
});
