/* global Statekeep */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { useFormSite } from './support/form-site.js';

const WAYS = {
  bound: (fields) =>
    `<state-object key="data" persist><form>${fields.replace(/@(\w+)/g, 'data-bind="data.$1"')}</form></state-object>`,
  live: (fields) =>
    `<state-form key="data" persist live>${fields.replace(/@(\w+)/g, 'name="$1"')}</state-form>`,
};

const pages = {};
for (const [way, wrap] of Object.entries(WAYS)) {
  pages[`${way}-text`] = `${wrap('<input @text>')}<a href="/${way}-text.html?next">Next</a>`;
  pages[`${way}-dates`] = wrap('<input type="date" @day><input type="datetime-local" @moment>');
}

const site = useFormSite(
  {
    ...pages,
    empty: '',
    paste: `<p><b>Bold</b> and <i>slanted</i><br>text</p>
      <state-object key="note" init='""'><h1 contenteditable data-bind="note"></h1></state-object>`,
  },
  { '/kinds.js': readFileSync(new URL('../controls/support/kinds.js', import.meta.url)) },
);

for (const [way, wrap] of Object.entries(WAYS)) {
  describe(`${way} controls in real tabs`, () => {
    /** Puts every kind of control on the page, and gives the page ways to use them all. */
    const mountKinds = (page) =>
      page.evaluate(
        async ([frame, attribute]) => {
          const { KINDS } = await import('/kinds.js');
          const kinds = Object.entries(KINDS);
          const fields = kinds.map(([, { markup }], at) =>
            markup.replaceAll('@', attribute.replace('#', at)),
          );
          document.body.innerHTML = frame.replace(
            '#',
            fields.map((one) => `<p>${one}</p>`).join(''),
          );
          const controls = (at) => [...document.querySelectorAll('p')[at].children];
          window.enter = (which) =>
            kinds.forEach(([, kind], at) => kind.enter(controls(at), kind.seen(kind[which])));
          window.differing = (which) =>
            kinds
              .filter(
                ([, kind], at) =>
                  String(kind.shows(controls(at))) !== String(kind.seen(kind[which])),
              )
              .map(([name]) => name);
          await Statekeep.settled();
        },
        [wrap('#'), way === 'bound' ? 'data-bind="data.k#"' : 'name="k#"'],
      );

    test('every kind survives a reload and follows another tab', async () => {
      const page = await site.openPage('empty');
      await mountKinds(page);
      await page.evaluate(() => window.enter('second'));
      await site.reload(page);
      await mountKinds(page);
      assert.deepEqual(await page.evaluate(() => window.differing('second')), []);

      const other = await site.openPage('empty');
      await mountKinds(other);
      await other.evaluate(() => (window.enter('first'), Statekeep.flush()));
      await page.evaluate(() => Statekeep.flush().then(Statekeep.settled));
      assert.deepEqual(await page.evaluate(() => window.differing('first')), []);
    });

    test('IME composition is not disturbed, not even by a change from elsewhere', async () => {
      const page = await site.openPage(`${way}-text`);
      const cdp = await page.context().newCDPSession(page);
      const compose = (text) =>
        cdp.send('Input.imeSetComposition', {
          text,
          selectionStart: text.length,
          selectionEnd: text.length,
        });
      await page.locator('input').pressSequentially('ab');
      await page.keyboard.press('ArrowLeft');
      await page.evaluate(() => {
        window.starts = 0;
        addEventListener('compositionstart', () => window.starts++);
      });
      await compose('に');
      await page.evaluate(() => Statekeep.write('data.text', 'elsewhere').then(Statekeep.settled));
      assert.equal(await page.inputValue('input'), 'aにb');
      await compose('にほん');
      await cdp.send('Input.insertText', { text: '日本' });
      await page.keyboard.type('!');
      assert.equal(await page.inputValue('input'), 'a日本!b');
      assert.equal(await site.read(page, 'data.text'), 'a日本!b');
      assert.equal(await page.evaluate(() => window.starts), 1);
    });

    for (const timezoneId of ['America/Los_Angeles', 'Pacific/Tongatapu']) {
      test(`dates stay the same strings in ${timezoneId}`, async () => {
        const page = await site.openPage(`${way}-dates`, { timezoneId, locale: 'en-US' });
        // This time does not exist in Los Angeles: the clocks skip it.
        const expected = { day: '2025-03-07', moment: '2025-03-09T02:30' };
        await page.locator('[type=date]').pressSequentially('03072025');
        await page.fill('[type=datetime-local]', expected.moment);
        await site.reload(page);
        assert.deepEqual(await site.read(page, 'data'), expected);
        assert.equal(await page.inputValue('[type=date]'), expected.day);
        assert.equal(await page.inputValue('[type=datetime-local]'), expected.moment);
      });
    }

    test('text typed just before following a link is there on the next page', async () => {
      const page = await site.openPage(`${way}-text`);
      const cdp = await page.context().newCDPSession(page);
      const { result } = await cdp.send('Runtime.evaluate', { expression: 'window' });
      const { listeners } = await cdp.send('DOMDebugger.getEventListeners', {
        objectId: result.objectId,
      });
      assert.deepEqual(
        listeners.filter(({ type }) => type.includes('unload')),
        [],
      );

      // The link is followed in the same task as the last key's input event.
      await page.evaluate(() => {
        addEventListener('input', ({ data }) => data === '!' && document.links[0].click());
      });
      await page.locator('input').pressSequentially('last words!');
      await page.waitForURL(/next/);
      await page.waitForFunction(() => document.querySelector('input').value === 'last words!');
      await page.fill('input', 'more');
      await site.reload(page);
      assert.equal(await page.inputValue('input'), 'more');
    });

    test("going back does not let the browser's memory of a field replace newer text", async () => {
      const page = await site.openPage(`${way}-text`);
      await page.locator('input').pressSequentially('older');
      await page.click('a');
      await page.waitForURL(/next/);
      await site.settled(page);
      await page.fill('input', 'newer');
      await page.evaluate(() => Statekeep.flush());
      await page.goBack();
      await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)));
      await site.settled(page);
      assert.equal(await site.read(page, 'data.text'), 'newer');
      assert.equal(await page.inputValue('input'), 'newer');
    });

    test('one edit among three tabs is one commit and one callback in each', async () => {
      const first = await site.openPage(`${way}-text`);
      const tabs = [first];
      while (tabs.length < 3) tabs.push(await site.openPage(`${way}-text`));
      const everywhere = (task) => Promise.all(tabs.map((tab) => tab.evaluate(task)));
      await everywhere(() => {
        window.counts = { commits: 0, callbacks: 0 };
        Statekeep.sub('data', () => window.counts.callbacks++);
        const { transaction } = IDBDatabase.prototype;
        IDBDatabase.prototype.transaction = function (names, mode, options) {
          if (mode === 'readwrite') window.counts.commits++;
          return transaction.call(this, names, mode, options);
        };
      });
      await first.locator('input').press('x');
      for (const tab of tabs)
        await tab.waitForFunction(() => document.querySelector('input').value === 'x');
      // An echo would need one of these rounds to show.
      for (let round = 0; round < 3; round++)
        await everywhere(() => Statekeep.flush().then(Statekeep.settled));
      assert.deepEqual(await everywhere(() => window.counts), [
        { commits: 1, callbacks: 1 },
        { commits: 0, callbacks: 1 },
        { commits: 0, callbacks: 1 },
      ]);
    });
  });
}

test('what is pasted into an editable element loses its formatting', async () => {
  const page = await site.openPage('paste');
  await page.locator('p').selectText();
  await page.keyboard.press('ControlOrMeta+c');
  await page.click('h1');
  await page.keyboard.press('ControlOrMeta+v');
  assert.equal((await site.read(page, 'note')).trim(), 'Bold and slanted\ntext');
  assert.equal(await page.locator('h1 :is(b, i, [style])').count(), 0);
});
