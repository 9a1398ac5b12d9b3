import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import fc from 'fast-check';
import { until } from '../support/until.js';
import { useFormSite } from './support/form-site.js';

const requests = [];

/** Notes a request with a fixed multipart boundary. A 204 keeps the browser on its page. */
async function record(request, response) {
  const type = request.headers['content-type'] ?? '';
  const boundary = /boundary=(.*)/.exec(type)?.[1] ?? 'no boundary';
  const [sentType, body] = [type, (await buffer(request)).toString('latin1')].map((text) =>
    text.replaceAll(boundary, '|'),
  );
  // For an empty query, the browser's own submission ends in a question mark.
  requests.push({
    method: request.method,
    url: request.url.replace(/\?$/, ''),
    type: sentType,
    body,
  });
  response.writeHead(204).end();
}

const PAGE = `<meta charset="utf-8"><div></div><script>
  customElements.define('x-entry', class extends HTMLElement {
    static formAssociated = true;
    #internals = this.attachInternals();
    connectedCallback() { this.#internals.setFormValue(this.getAttribute('entry')); }
  });
  addEventListener('formdata', ({ target, formData }) => target.matches('.late') && formData.append('late', '1'));
</script>`;

const site = useFormSite({ random: PAGE }, { '/a': record, '/b': record });

const escape = (text) => text.replace(/[&"<\r\n]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const oneOf = (...texts) => fc.constantFrom(...texts);
const sometimes = (...texts) => oneOf('', '', '', ...texts);
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const several = (part, maxLength) =>
  fc.array(part, { minLength: 1, maxLength }).map((texts) => texts.join(''));

const value = fc.string({ unit: oneOf(...'a1 &=+%"<\r\nü€😀'), maxLength: 5 }).map(escape);
const name = oneOf(
  'a',
  'b[]',
  'c[4711]',
  'd[Gift note]',
  'e[][n]',
  'f.g',
  'ü "\n',
  'action',
  'submit',
  'elements',
  '_charset_',
  'op',
  '',
).map(escape);
const common = join(' name="', name, '" ', sometimes('disabled'), ' ');
const option = join(
  '<option ',
  sometimes('disabled'),
  ' ',
  oneOf('', 'selected'),
  ' value="',
  value,
  '">x</option>',
);
const group = join('<optgroup ', oneOf('', 'disabled'), '>', several(option, 2), '</optgroup>');
const type = oneOf(
  'text',
  'HIDDEN',
  'password',
  'number',
  'date',
  'range',
  'color',
  'file',
  'submit',
  'button',
);
const control = fc.oneof(
  {
    weight: 3,
    arbitrary: join(
      '<input type="',
      type,
      '"',
      common,
      sometimes('dirname="dir"', 'readonly'),
      ' value="',
      value,
      '">',
    ),
  },
  join(
    '<input type="',
    oneOf('checkbox', 'Radio'),
    '"',
    common,
    oneOf('', 'checked'),
    ' ',
    sometimes('value="v"'),
    '>',
  ),
  join('<textarea', common, '>', value, '</textarea>'),
  join(
    '<select',
    common,
    oneOf('', 'multiple'),
    '>',
    several(fc.oneof(option, group), 3),
    '</select>',
  ),
  join('<x-entry', common, sometimes('entry="4"', 'entry=""'), '></x-entry>'),
);
const placed = fc.oneof(
  { weight: 4, arbitrary: control },
  join(
    '<fieldset ',
    oneOf('', 'disabled'),
    '><legend>',
    control,
    '</legend>',
    control,
    '</fieldset>',
  ),
  join('<datalist>', control, '</datalist>'),
);
const ENCTYPES = [
  'application/x-www-form-urlencoded',
  'multipart/form-data',
  'TEXT/plain',
  'other',
];
const overrides = join(
  sometimes(' formaction="/b?old=1"'),
  sometimes(' formmethod="GET"', ' formmethod="post"', ' formmethod="other"'),
  sometimes(...ENCTYPES.map((one) => ` formenctype="${one}"`)),
);
const button = join(
  oneOf('<button', '<input type="submit"', '<input type="image" alt="x"'),
  ' id="go" name="',
  oneOf('', 'op'),
  '" value="',
  value,
  '"',
  overrides,
  '></button>',
);
const forms = fc.record({
  inside: join(several(placed, 4), button, several(placed, 3)),
  outside: control.map((markup) => markup.replace(' name=', ' form="f" name=')),
  method: oneOf('post', 'POST', 'post', 'get'),
  enctype: oneOf(...ENCTYPES),
  late: sometimes('class="late"'),
  isOnElement: fc.boolean(),
});

/** Puts `markup` into the page, picks files, presses the button, and gives the request that follows. */
async function submit(page, markup) {
  const errors = await page.evaluate(async (markup) => {
    const holder = document.querySelector('div');
    await window.Statekeep.clear();
    holder.innerHTML = markup;
    await window.Statekeep.settled();
    for (const input of [...holder.querySelectorAll('[type=file]')].filter(
      (_, at) => at % 2 === 0,
    )) {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['line\n'], 'ü "a".txt', { type: 'text/plain' }));
      input.files = transfer.files;
    }
    const errors = [];
    const element = holder.querySelector('state-form');
    const ended =
      element &&
      new Promise((resolve) => {
        element.addEventListener('state-saved', resolve);
        element.addEventListener('state-error', ({ detail }) =>
          resolve(errors.push(detail.message)),
        );
      });
    holder.querySelector('#go').click();
    await ended;
    return errors;
  }, markup);
  assert.deepEqual(errors, []);
  await until(() => requests.length);
  return requests.shift();
}

test('a random form sends the same bytes through <state-form> as through the browser alone', async () => {
  const page = await site.openPage('random');
  const sendsTheSame = fc.asyncProperty(forms, async (drawn) => {
    const { inside, outside, method, enctype, late, isOnElement } = drawn;
    const how = `method="${method}" enctype="${enctype}"`;
    // Chromium writes the query of a GET in text/plain if that is the enctype, against the standard.
    fc.pre(!(/text\/plain/i.test(how + inside) && /method="(get|other)"/i.test(how + inside)));
    const form = (attributes) =>
      `<form id="f" novalidate ${late} ${attributes}>${inside}</form>${outside}`;
    const plain = form(`action="/a?v=1" ${how}`);
    const withUrl = isOnElement
      ? `<state-form key="f" url="/a?v=1" ${how}>${form('')}</state-form>`
      : `<state-form key="f" url="/a?v=1">${form(how)}</state-form>`;
    const expected = await submit(page, plain);
    assert.deepEqual(await submit(page, withUrl), expected);
    assert.deepEqual(await submit(page, `<state-form key="f">${plain}</state-form>`), expected);
  });
  await fc.assert(sendsTheSame, {
    seed: Number(process.env.SEED ?? 14),
    numRuns: 60,
    endOnFailure: true,
    includeErrorInReport: true,
  });
});
