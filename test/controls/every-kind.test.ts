import { expect } from '@open-wc/testing';
import { canStoreBlobs } from '../support/blobs.js';
import { WAYS } from '../support/controls.js';
import { mountAlone, mountOn, settled } from '../support/markup.js';
import { changesOf, openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';
import { KINDS, plain } from './support/kinds.js';

const ways = {
  ...WAYS,
  'a submitted form': (controls) => WAYS['a live form'](controls).replace(' live', ''),
};

for (const [way, wrap] of Object.entries(ways)) {
  const submits = way === 'a submitted form';

  for (const [name, kind] of Object.entries(KINDS)) {
    describe(`${name} through ${way}`, () => {
      const markup = wrap(kind.markup).replace('<form>', '<form novalidate>');
      const open = () => mountAlone(markup, { data: { value: kind.first } });
      const controls = (page) => page.$$('[name], [data-bind]');
      const expectShown = (page, value) =>
        expect(kind.shows(controls(page))).to.deep.equal(kind.seen(value));
      const expectStored = (page, value) =>
        expect(plain(page.store.peek('data.value'))).to.deep.equal(plain(value));
      const enter = async (page, value) => {
        kind.enter(controls(page), kind.seen(value));
        await (submits ? page.submit() : settled());
      };

      it('shows the state, follows it, and writes nothing back', async () => {
        const page = await open();
        expectShown(page, kind.first);
        const changes = changesOf(page.store);
        await page.store.write('data.value', kind.second);
        await settled();
        expectShown(page, kind.second);
        await page.store.clear('data');
        await settled();
        expectShown(page, kind.byDefault);
        expect(changes).to.have.length(2);
        expect(page.takeErrorEvents()).to.deep.equal([]);
      });

      it('stores what the user enters', async () => {
        const page = await open();
        await enter(page, kind.second);
        expectStored(page, kind.second);
        expectShown(page, kind.second);
        await enter(page, kind.first);
        expectStored(page, kind.first);
      });

      if (kind.empty !== undefined) {
        it(`stores ${JSON.stringify(kind.empty)} when it is emptied`, async () => {
          const page = await open();
          await enter(page, kind.empty);
          expectStored(page, kind.empty);
        });
      }

      it(`goes back to ${submits ? 'the stored value' : 'its default'} on a reset`, async () => {
        const page = await open();
        if (submits) kind.enter(controls(page), kind.seen(kind.second));
        page.$('form').reset();
        await settled();
        const expected = submits ? kind.first : (kind.byDefault ?? kind.empty);
        // Only a form resets a custom element that is not form-associated.
        if (name === 'a custom element' && way === 'data-bind') return expectStored(page, 3);
        expectShown(page, expected);
        expect(plain(page.store.peek('data.value')) ?? null).to.deep.equal(plain(expected) ?? null);
      });

      it('comes back from disk, and follows another store on the same database', async function () {
        if (name.startsWith('file') && !canStoreBlobs) this.skip();
        const database = await stored({ data: { value: kind.first } });
        const page = await mountOn(markup, openStore(database, 'data'));
        expectShown(page, kind.first);
        await enter(page, kind.second);
        await page.store.flush();

        const other = await mountOn(markup, openStore(database, 'data'));
        expectShown(other, kind.second);
        await enter(other, kind.first);
        const wanted = JSON.stringify(kind.seen(kind.first));
        await until(() => JSON.stringify(kind.shows(controls(page))) === wanted);
        expectStored(page, kind.first);
      });
    });
  }
}
