import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { bundleModules } from './support/bundle.js';
import { becomes } from './support/checks.js';
import { useFormSite } from './support/form-site.js';

const site = useFormSite({});

const library = (path) =>
  readFileSync(new URL(`../../node_modules/${path}`, import.meta.url), 'utf8');
const WAYS = {
  'a live form': (controls) =>
    `<state-form key="data" live INIT><form>${controls.replace('@', 'name="value"')}</form></state-form>`,
  'data-bind': (controls) =>
    `<state-object key="data" INIT>${controls.replace('@', 'data-bind="data.value"')}</state-object>`,
};
const form = (controls) =>
  `<state-form key="data" INIT><form>${controls}<button>Save</button></form></state-form>`;

/** Opens `markup` with `value` stored, and then loads `files` from their packages. */
async function open(markup, value, ...files) {
  const init = `init='${JSON.stringify({ value })}'`;
  site.routes['/page.html'] =
    `<!doctype html><html lang="en"><meta charset="utf-8"><script src="/statekeep.js"></script>${markup.replace('INIT', init)}`;
  const page = await site.openPage('page');
  for (const file of files)
    await page[file.endsWith('.css') ? 'addStyleTag' : 'addScriptTag']({ content: library(file) });
  return page;
}

const holds = (page, value) => becomes(() => site.read(page, 'data.value'), value);
const write = (page, value) =>
  page.evaluate((value) => window.Statekeep.write('data.value', value), value);
const shows = (page, selector, texts) =>
  becomes(() => page.locator(selector).allTextContents(), texts);

describe('Trix', () => {
  const EDITOR =
    '<input type="hidden" id="body" name="value"><trix-editor input="body"></trix-editor>';
  const TRIX = 'trix/dist/trix.umd.js';

  test('shows the stored text, which an untouched submit keeps and an edit changes', async () => {
    const page = await open(form(EDITOR), '<div><b>kept</b></div>', TRIX);
    await shows(page, 'trix-editor', ['kept']);
    await page.getByText('Save').click();
    await site.settled(page);
    assert.equal(await site.read(page, 'data.value'), '<div><b>kept</b></div>');
    await page.click('trix-editor');
    await page.keyboard.press('End');
    await page.keyboard.type('!');
    await page.waitForSelector('state-form[dirty]', { state: 'attached' });
    await page.getByText('Save').click();
    await holds(page, '<div><strong>kept!</strong></div>');
  });

  test('follows a draft both ways', async () => {
    const page = await open(WAYS['a live form'](EDITOR), undefined, TRIX);
    await page.locator('trix-editor[contenteditable]').pressSequentially('Hi');
    await holds(page, '<div>Hi</div>');
    await write(page, '<div>Other</div>');
    await shows(page, 'trix-editor', ['Other']);
  });
});

for (const [way, wrap] of Object.entries(WAYS)) {
  describe(`through ${way}`, () => {
    test('flatpickr follows the store both ways', async () => {
      const page = await open(
        wrap('<input id="day" @>'),
        '2026-03-04',
        'flatpickr/dist/flatpickr.js',
        'flatpickr/dist/flatpickr.css',
      );
      await page.$eval('#day', (input) => {
        const picker = window.flatpickr(input, { altInput: true });
        input.addEventListener('state-shown', () => picker.setDate(input.value));
      });
      await page.click('#day + input');
      await page.getByLabel('March 9, 2026').click();
      await holds(page, '2026-03-09');
      await write(page, '2027-01-02');
      await becomes(() => page.inputValue('#day + input'), 'January 2, 2027');
    });

    for (const [multiple, [first, picked, last]] of [
      ['', ['b', 'c', 'a']],
      ['multiple', [['b'], ['b', 'c'], ['a']]],
    ]) {
      const SELECT = `<select ${multiple} style="width: 9em" @><option>a<option>b<option>c</select>`;

      test(`Tom Select follows the store both ways ${multiple}`, async () => {
        const page = await open(wrap(SELECT), first, 'tom-select/dist/js/tom-select.complete.js');
        await page.$eval('select', (select) => {
          const widget = new window.TomSelect(select);
          select.addEventListener('state-shown', () => widget.sync());
        });
        await page.click('.ts-control input', { force: true });
        await page.click('.option[data-value=c]');
        await holds(page, picked);
        await shows(page, '.item', [picked].flat());
        await write(page, last);
        await shows(page, '.item', ['a']);
        await write(page, multiple ? [] : 'unknown');
        await shows(page, '.item', []);
        await holds(page, multiple ? [] : 'unknown');
      });

      test(`select2 follows the store both ways ${multiple}`, async () => {
        const page = await open(
          wrap(SELECT),
          first,
          'jquery/dist/jquery.js',
          'select2/dist/js/select2.js',
          'select2/dist/css/select2.css',
        );
        await page.$eval('select', (select) => {
          const widget = window.jQuery(select).select2();
          widget.on('change', () => select.dispatchEvent(new Event('input')));
          widget.on('state-shown', () => widget.trigger('change.select2'));
        });
        await page.click('.select2-selection');
        await page.click('.select2-results__option:text-is("c")');
        await holds(page, picked);
        await write(page, last);
        await becomes(
          async () => (await page.textContent('.select2-selection')).replace(/\W/g, ''),
          'a',
        );
      });
    }

    test('IMask stores what the field shows, after each key and after it pads the text', async () => {
      const page = await open(wrap('<input @>'), '', 'imask/dist/imask.js');
      await page.$eval(
        'input',
        (input) => void (window.mask = window.IMask(input, { mask: '00-00' })),
      );
      for (const key of '12x345') {
        await page.press('input', key);
        assert.equal(await site.read(page, 'data.value'), await page.inputValue('input'));
      }
      await holds(page, '12-34');
      await page.$eval('input', (input) => {
        window.mask.destroy();
        window.IMask(input, { mask: Number, radix: '.', padFractionalZeros: true });
      });
      await page.fill('input', '5');
      await page.locator('input').blur();
      await holds(page, '5.00');
    });
  });
}

test('what a script puts into a hidden input while the page starts replaces no draft', async () => {
  const script = `<script>onload = () => (document.querySelector('input').value = '<p></p>')</script>`;
  const markup = WAYS['a live form']('<input type="hidden" @>') + script;
  const page = await open(markup, 'draft');
  await becomes(() => page.inputValue('input'), '<p></p>');
  await page.keyboard.press('x');
  await page.evaluate(() => window.Statekeep.write('data.other', 1));
  await site.settled(page);
  assert.equal(await site.read(page, 'data.value'), 'draft');
});

test('Material controls store what their native kin do, and its button is sent', async () => {
  const parts = ['switch/switch', 'checkbox/checkbox', 'radio/radio', 'button/text-button'];
  const material = parts.map((part) => `import '@material/web/${part}.js';`).join('');
  let query;
  Object.assign(site.routes, await bundleModules({ material }), {
    '/save': (request, response) => response.writeHead(204).end(void (query = request.url)),
  });
  const page = await open(
    `<script type="module" src="/material.js"></script>
    <state-form key="data" INIT><form action="/save">
      <md-switch name="value"></md-switch><md-switch name="news"></md-switch><md-checkbox name="box"></md-checkbox>
      <md-radio name="size" value="s"></md-radio><md-radio name="size" value="l"></md-radio>
      <md-text-button name="op" value="go">Save</md-text-button>
    </form></state-form>`,
    true,
  );
  await page.waitForFunction(() => document.querySelector('md-switch').selected);
  await page.click('md-radio[value=l]');
  await page.click('md-text-button');
  await becomes(() => query, '/save?value=on&size=l&op=go');
  assert.deepEqual(await site.read(page, 'data'), {
    value: true,
    news: false,
    box: false,
    size: 'l',
  });
  await page.click('md-switch');
  await page.click('md-text-button');
  await holds(page, false);
});
