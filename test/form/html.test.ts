import { expect, oneEvent } from '@open-wc/testing';
import { sendMouse } from '@web/test-runner-commands';
import { fill, press } from '../support/controls.js';
import { mountAlone, settled } from '../support/markup.js';
import { until } from '../support/until.js';

const form = (fields, attributes = '', own = '') =>
  `<state-form key="data" ${attributes}><form ${own}>${fields}</form></state-form>`;

async function submitted(fields, state?, attributes?) {
  const page = await mountAlone(form(fields, attributes), state);
  await page.submit();
  return page.store.peek('data');
}

class Stars extends HTMLElement {
  static formAssociated = true;
  internals = this.attachInternals();
  connectedCallback() {
    this.internals.setFormValue(this.getAttribute('stars'));
  }
  pick(entry) {
    this.internals.setFormValue(entry);
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }
}
customElements.define('x-stars', Stars);
customElements.define(
  'x-restorable',
  class extends Stars {
    formStateRestoreCallback(state) {
      this.internals.setFormValue((this.textContent = state));
    }
  },
);
customElements.define(
  'x-text',
  class extends HTMLElement {
    value = 'x';
  },
);

describe("a form's fields, as HTML counts them", () => {
  for (const [what, fields, expected] of [
    [
      'a disabled option',
      '<select name="s"><option disabled selected>Choose<option>S</select>',
      {},
    ],
    ['a disabled group', '<select name="s"><optgroup disabled><option selected>L</select>', {}],
    [
      'disabled options among several',
      '<select name="s" multiple><option selected disabled>a<option selected>b</select>',
      { s: ['b'] },
    ],
    [
      'the first legend of a disabled fieldset',
      `<fieldset disabled><legend><input name="b" value="b"><x-text name="c"></x-text></legend>
        <legend><input name="d"><x-text name="e"></x-text></legend><x-text name="f"></x-text></fieldset>`,
      { b: 'b', c: 'x' },
    ],
    [
      'a legend inside another disabled fieldset',
      '<fieldset disabled><fieldset disabled><legend><x-text name="c"></x-text></legend></fieldset></fieldset>',
      {},
    ],
    [
      'a datalist',
      '<datalist><select name="a"><option>Dog</select><input name="b"></datalist>',
      {},
    ],
    ['an empty form attribute', '<input name="b" form="">', {}],
    [
      'a hidden input beside a disabled control',
      '<input name="b" value="shown" disabled><input type="hidden" name="b" value="sent">',
      { b: 'sent' },
    ],
    ['setFormValue', '<x-stars name="s" stars="4" data-type="number"></x-stars>', { s: 4 }],
    ['setFormValue(null)', '<x-stars name="s"></x-stars>', {}],
    ['a disabled custom element', '<x-stars name="s" stars="4" disabled></x-stars>', {}],
    [
      'several custom elements of one name',
      '<x-stars name="s[]" stars="4"></x-stars><x-stars name="s[]" stars="2"></x-stars>',
      { s: ['4', '2'] },
    ],
    [
      'any letter case',
      '<input name="n" value="2" data-type="NUMBER"><input name="c" type="CHECKBOX">',
      { n: 2, c: false },
    ],
  ]) {
    it(`respect ${what}`, async () => {
      expect(await submitted(`<input name="a" value="1">${fields}`)).to.eql({
        a: '1',
        ...expected,
      });
    });
  }

  it('keep a stored item whose option is disabled', async () => {
    const page = await mountAlone(
      form('<select name="s" multiple><option disabled>a<option>b</select>', 'live'),
      { data: { s: ['a'] } },
    );
    page.$$('option')[1].selected = true;
    page.$('select').dispatchEvent(new Event('change'));
    expect(page.store.peek('data.s')).to.eql(['a', 'b']);
  });

  it('store no placeholder when a select with data-bind is reset', async () => {
    const page = await mountAlone(
      '<state-object><form><select data-bind="size"><option disabled selected>Choose<option>S</select></form></state-object>',
      { size: 'S' },
    );
    page.$('form').reset();
    await settled();
    expect(page.store.peek('size')).to.equal(null);
  });

  it('include those that the parser ties to a form in a table', async () => {
    const page = await mountAlone('<div></div>');
    const frame = '<table><form><tr><td><input name="a" value="1"></td></tr></form></table>';
    page.$('div').innerHTML = `<state-form key="data">${frame}</state-form>`;
    page.$('state-form').store = page.store;
    await settled();
    const isTied = page.field('a').form === page.$('form');
    await page.submit();
    expect(page.store.peek('data')).to.eql(isTied ? { a: '1' } : undefined);
  });

  it('include the entries that an element names itself, with no formdata event', async () => {
    const page = await mountAlone(form('<x-stars></x-stars><input name="a" dirname="a_dir">'));
    let events = 0;
    page.root.addEventListener('formdata', () => events++);
    const entries = new FormData();
    entries.append('range[from]', '1');
    entries.append('range[to]', '5');
    page.$('x-stars').pick(entries);
    await page.submit();
    expect([page.store.peek('data'), events]).to.eql([{ a: '', range: { from: '1', to: '5' } }, 0]);
  });

  it('tie an element that only calls setFormValue to a draft, both ways', async () => {
    const page = await mountAlone(form('<x-restorable name="s"></x-restorable>', 'live'), {
      data: { s: '2' },
    });
    expect(page.text('x-restorable')).to.equal('2');
    page.$('x-restorable').pick('5');
    expect(page.store.peek('data.s')).to.equal('5');
  });

  it('take an action in any letter case', async () => {
    expect(await submitted('<input name="id" value="1">', {}, 'action="ADD"')).to.eql([
      { id: '1' },
    ]);
  });

  it('may have the name of any member of a form that a submit uses', async () => {
    const names = `id action method elements reset reportValidity noValidate hasAttribute getAttribute
      getAttributeNames getRootNode querySelectorAll closest contains addEventListener onsubmit enctype`;
    const all = names.split(/\s+/);
    const page = await mountAlone('<state-form key="data" action="add"><form></form></state-form>');
    page.$('form').innerHTML = all.map((name) => `<input name="${name}" value="1">`).join('');
    await page.submit();
    expect(page.store.peek('data.0')).to.have.keys(all);
  });
});

describe('a form in a dialog', () => {
  const open = (button, method = 'dialog') =>
    mountAlone(
      `<dialog open>${form(`<input name="a">${button}`, '', `method="${method}"`)}</dialog>`,
    );
  const result = ({ $ }) => [$('dialog').open, $('dialog').returnValue];

  it("closes it with the button's value, whatever the letter case", async () => {
    const page = await open('<button value="ok"></button>', 'DIALOG');
    await page.submit(page.$('button'));
    expect([result(page), page.store.peek('data')]).to.eql([[false, 'ok'], { a: '' }]);
  });

  it('closes it with the point at which an image was clicked', async () => {
    const page = await open(
      '<input type="image" src="/demo/shared/icon.svg" alt="Map" style="position:fixed;inset:0;width:50px;height:50px;display:block">',
    );
    // Firefox notes the point only on an image that has loaded.
    await oneEvent(page.$('[type=image]'), 'load');
    await sendMouse({ type: 'click', position: [12, 7] });
    await until(() => page.saved.length);
    expect(result(page)).to.eql([false, '12,7']);
  });

  it('leaves it open for a button with another method', async () => {
    const page = await open('<button formmethod="get" value="ok"></button>');
    await page.submit(page.$('button'));
    expect([result(page), page.saved.length]).to.eql([[true, ''], 1]);
  });
});

describe('a submit whose default is prevented', () => {
  const prevent = (event) => event.preventDefault();
  const FIELD = '<input name="a" value="1">';

  for (const own of ['', 'data-on-submit.prevent="seen = true"']) {
    it(`is cancelled by onsubmit ${own}`, async () => {
      const page = await mountAlone(form(FIELD, '', `onsubmit="return false" ${own}`));
      await page.submit();
      expect([page.store.peek('data'), page.saved, page.warnings]).to.eql([undefined, [], []]);
    });

    it(`is cancelled by a listener on the form ${own}, with one warning`, async () => {
      const page = await mountAlone(form(FIELD, '', own));
      page.$('form').addEventListener('submit', prevent);
      await page.submit();
      await page.submit();
      expect([page.store.peek('data'), page.warnings.length]).to.eql([undefined, 1]);
      page.$('form').removeEventListener('submit', prevent);
      await page.submit();
      expect(page.store.peek('data')).to.eql({ a: '1' });
    });
  }

  it('is cancelled by an onsubmit that runs after others have prevented the default', async () => {
    const page = await mountAlone(form(FIELD, '', 'data-on-submit.prevent="seen = true"'));
    page.root.addEventListener('submit', prevent, true);
    const refuse = (page.$('form').onsubmit = () => false);
    await page.submit();
    expect([page.store.peek('data'), page.$('form').onsubmit]).to.eql([undefined, refuse]);
  });

  for (const capture of [false, true]) {
    it(`is stored after a listener further up (capture: ${capture})`, async () => {
      const page = await mountAlone(form(FIELD, '', 'action="/order"'));
      page.root.addEventListener('submit', prevent, capture);
      await page.submit();
      expect(page.store.peek('data')).to.eql({ a: '1' });
    });
  }

  it('is stored after data-on-submit.prevent in a row, and the page stays', async () => {
    const inner = form(FIELD, '', 'action="/order" data-on-submit.stop.prevent="seen = true"');
    const page = await mountAlone(
      `<state-form key="data"><template data-if="true">${inner.replace(/<\/?state-form.*?>/g, '')}</template></state-form>`,
    );
    await page.submit();
    expect([page.store.peek('data'), page.store.peek('seen')]).to.eql([{ a: '1' }, true]);
  });
});

describe('a form with an action', () => {
  it('is stored, and then sent as it stood, with its button', async () => {
    const fields =
      '<input name="a" value=" x "><button name="op" value="go" formtarget="answer"></button>';
    const page = await mountAlone(
      `${form(fields, 'action="set"', 'action="/demo/shared/icon.svg"')}<iframe name="answer"></iframe>`,
    );
    const validate = ({ a }) => ({ value: { a: a.trim() } });
    page.$('state-form').schema = { '~standard': { validate } };
    page.$('button').focus();
    await press('Enter');
    await until(() => page.$('iframe').contentWindow.location.search);
    expect(page.$('iframe').contentWindow.location.search).to.equal('?a=+x+&op=go');
    expect([page.store.peek('data'), page.field('a').value]).to.eql([{ a: 'x' }, 'x']);
  });
});

describe('a form with no real action', () => {
  for (const action of ['', '#', ' #top', 'JavaScript:void 0']) {
    it(`only stores, with action="${action}"`, async () => {
      const page = await mountAlone(form('<input name="a">', '', `action="${action}"`));
      let wasPrevented;
      page.root.addEventListener('submit', (event) => (wasPrevented = event.defaultPrevented));
      await page.submit();
      expect([page.store.peek('data'), wasPrevented]).to.eql([{ a: '' }, true]);
    });
  }

  it('warns that method="post" sends nothing', async () => {
    const page = await mountAlone(form('<input name="a">', '', 'method="POST"'));
    await page.submit();
    expect(page.warnings.join()).to.include('give the <form> an action');
  });

  it('needs no path where a listener takes its data', async () => {
    const page = await mountAlone('<state-form><input name="a" value="1"></state-form>');
    let taken;
    page.root.addEventListener('state-submit', ({ detail }) => (taken = detail.data));
    await page.submit();
    expect([taken, page.saved.length]).to.eql([{ a: '1' }, 1]);
  });

  it('fails where it has no path either, and keeps what was typed', async () => {
    const page = await mountAlone('<state-form action="add"><input name="a"></state-form>');
    fill(page.field('a'), 'x');
    await page.submit();
    expect(page.takeErrorEvents()[0].message).to.include('path="…"');
    expect([page.saved, page.field('a').value]).to.eql([[], 'x']);
  });
});

describe('a failed submit', () => {
  it('shows until the next submit or a reset, and leaves the element ready', async () => {
    const page = await mountAlone(
      form('<input name="a"><p data-error-for></p><template data-error><b>Failed</b></template>'),
      { data: 'no object' },
    );
    const element = page.$('state-form');
    const state = () => [
      element.matches('[error]'),
      element.error?.code,
      page.texts('b'),
      !!page.text('p'),
    ];
    const [failed, clear] = [
      [true, 'path', ['Failed'], true],
      [false, undefined, [], false],
    ];
    await page.submit();
    expect([state(), element.ready]).to.eql([failed, true]);
    page.$('form').reset();
    await until(() => !element.error);
    expect(state()).to.eql(clear);
    await page.submit();
    await page.set('data', {});
    expect(state()).to.eql(failed);
    await page.submit();
    expect(state()).to.eql(clear);
    expect(page.takeErrorEvents()).to.have.length(2);
  });
});

describe('a copy of a form', () => {
  const FIELDS = `<input name="a"><input name="kept"><input name="pw" type="password">
    <input name="on" type="checkbox"><input name="r" type="radio" value="1"><input name="r" type="radio" value="2">
    <template data-repeat="data.rows"><input name="rows[{{ $index }}]"></template>`;

  for (const [way, copy] of Object.entries({
    cloned: (element) => element.cloneNode(true),
    parsed: (element) =>
      Object.assign(document.createElement('p'), { innerHTML: element.outerHTML }).firstChild,
  })) {
    it(`has the unsaved edits of its original, and newer values elsewhere (${way})`, async () => {
      const data = { a: 'stored', kept: 'old', r: '1', rows: ['x'] };
      const page = await mountAlone(form(FIELDS), { data });
      for (const [name, value] of [
        ['a', ''],
        ['rows[0]', 'typed'],
        ['pw', 'hush'],
      ])
        fill(page.field(name), value);
      page.field('on').click();
      page.$('[value="2"]').click();
      expect(page.root.innerHTML).not.to.match(/typed|hush/);
      const element = Object.assign(copy(page.$('state-form')), { store: page.store });
      page.root.replaceChildren();
      await page.set('data.kept', 'new');
      page.root.append(element);
      await settled();
      expect([element.dirty, page.store.peek('data.a')]).to.eql([true, 'stored']);
      await page.submit();
      expect(page.store.peek('data')).to.eql({
        a: '',
        kept: 'new',
        on: true,
        r: '2',
        rows: ['typed'],
      });
    });
  }
});
