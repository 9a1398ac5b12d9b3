import assert from 'node:assert/strict';
import { test } from 'node:test';
import { todoPage } from './package/main-job.js';
import { bundleScript } from './support/bundle.js';
import { becomes, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const CLASSIC = '<!doctype html><html lang="en"><script src="/first.js"></script>';

/** A page in pieces, cut inside a hole, a template, a repeat's children and a JSON script. */
const PIECES = [
  `<body><state-object key="o" as="o"><script type="application/json">{"name": "Ada", `,
  `"list": [1, 2]}</script><h1>Hello, {{ o.na`,
  `me }}</h1><state-repeat key="o.list"><table><tbody><template><tr><td>{{ item }}</td>`,
  `<td>{{ late(item) }}</td></tr></template></tbody></table></state-repeat><state-repeat key="o.list"><b>{{ item }}</b>`,
  `<i>!</i></state-repeat></state-object><script src="/late.js"></script>`,
];

const EVERYTHING = `${CLASSIC}<state-object key="o" as="o" init='{"on": true, "size": "3px", "list": [1]}'>
  <p data-show="!o.on">hidden</p><a href="/{{ o.size }}" data-attr-style="'top:' + o.size" data-style-left="o.size">link</a>
  <state-repeat key="o.list" animate><svg><template><circle data-attr-r="item"/></template></svg></state-repeat>
  <template data-if="o.on"><button data-on-click="o.on = false; o.list = []">off</button></template>
</state-object>`;

/** Sends the next piece whenever the page asks for `/next`. */
let sendNext;

async function routes() {
  const classic = await bundleScript('components/standalone.ts', { format: 'iife' });
  return {
    '/statekeep.js': await bundleScript('components/standalone.ts'),
    '/first.js': `${classic};var First = Statekeep`,
    '/second.js': `${classic};var Second = Statekeep`,
    '/late.js': 'First.defineFunctions({ late: (n) => n * 10 })',
    '/todos.html': todoPage('<script type="module" src="statekeep.js"></script>'),
    '/everything.html': EVERYTHING,
    '/embedded.html': `${CLASSIC}<state-object key="url" init='"/todos.html"'>
      <object data-attr-data="url"></object><embed data-attr-src="url"><p>{{ url }}</p></state-object>`,
    '/wheel.html': `${CLASSIC}<state-repeat key="list" init="[1]">
      <p data-on-wheel.prevent="seen = $event.defaultPrevented">{{ seen ?? 'row' }}</p></state-repeat>`,
    '/twice.html': `${CLASSIC}<script src="/second.js"></script>
      <state-object key="n" persist><p data-tip="memo">{{ shout(memo) }} {{ n }}</p></state-object>
      <script src="/define.js"></script>`,
    '/define.js': `Second.defineFunctions({ shout: (text) => text?.toUpperCase() });
      Second.defineBinding('tip', (element, text) => (element.title = text));`,
    '/whole.html': `<!doctype html>${PIECES.join('').replace('<script src', '<script src="/first.js"></script><script src')}`,
    '/streamed.html'(_, response) {
      const left = [...PIECES];
      response.writeHead(200, { 'Content-Type': 'text/html' });
      sendNext = () => {
        const piece = left.shift();
        if (left.length) response.write(`${piece}`);
        else response.end(piece);
      };
      response.write(`${CLASSIC}<script src="/pull.js"></script>`);
    },
    // Each piece is sent only after the one before it has had a frame to be seen in.
    '/pull.js': `const frame = () => new Promise(requestAnimationFrame);
      (async () => { for (let i = 0; i < ${PIECES.length}; i++) {
      await fetch('/next'); await frame(); await frame(); } })()`,
    '/next': (_, response) => response.end(sendNext()),
  };
}

const site = useSite(routes, { strict: true });

const lists = (page, ...titles) =>
  shows(
    page,
    'li',
    titles.map((title) => `${title} Delete`),
  );

test('a page with no script of its own works by keyboard and mouse, reloaded and in two tabs', async () => {
  const page = await site.open('/todos.html');
  const other = await site.open('/todos.html');
  await page.bringToFront();
  await page.keyboard.press('Tab');
  await page.keyboard.type('Milk\n');
  await lists(page, 'Milk');
  await page.keyboard.type('Tea\n');
  await lists(page, 'Milk', 'Tea');
  await page.fill('[name=title]', 'Rice');
  await page.click('form button');
  await lists(page, 'Milk', 'Tea', 'Rice');

  for (const key of ['Tab', 'Space']) await page.keyboard.press(key);
  await page.locator('li input').nth(2).click();
  await shows(other, '.done', ['Milk Delete', 'Rice Delete']);
  await other.locator('li button').nth(1).click();
  await lists(page, 'Milk', 'Rice');
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  await lists(other, 'Milk');

  await saved(page);
  await page.reload();
  await shows(page, 'li:has(:checked)', ['Milk Delete']);
});

test('a page that streams in after the definition ends like one that is defined late', async () => {
  const [streamed, whole] = [await site.open('/streamed.html'), await site.open('/whole.html')];
  await shows(streamed, 'h1, td, b', ['Hello, Ada', '1', '10', '2', '20', '1', '2']);
  assert.equal(await streamed.innerHTML('state-object'), await whole.innerHTML('state-object'));
});

test('two copies share stores, functions, bindings and settled()', async () => {
  const page = await site.open('/twice.html');
  const shown = await page.evaluate(async () => {
    window.Second.write('memo', 'hi');
    window.Second.write('n', 1);
    await window.Second.settled();
    const { textContent, title } = document.querySelector('p');
    return [window.First.settled !== window.Second.settled, textContent, title];
  });
  assert.deepEqual(shown, [true, 'HI 1', 'hi']);
});

test('styles, hiding and blocks need nothing that the strict policy forbids', async () => {
  const page = await site.open('/everything.html');
  await shows(page, 'p, a, button', ['link', 'off']);
  assert.equal(await page.getAttribute('a', 'style'), 'top: 3px; left: 3px;');
  await page.click('button');
  await shows(page, 'p, button', ['hidden']);
  await becomes(() => page.locator('circle').count(), 0);
});

test('the strict policy refuses a bound address of <object> and <embed>, which is reported', async () => {
  const page = await site.open('/embedded.html');
  await shows(page, 'p', ['/todos.html']);
  assert.equal(await page.locator('object[data], embed[src]').count(), 0);
  const reports = site.errors.splice(0).filter((message) => message.startsWith('StateError'));
  assert.match(reports[0], /<object data-attr-data.*TrustedScriptURL/);
  assert.match(reports[1], /<embed data-attr-src.*TrustedScriptURL/);
});

test('a row can prevent the first turn of the wheel', async () => {
  const page = await site.open('/wheel.html');
  await shows(page, 'p', ['row']);
  await page.hover('p');
  await page.mouse.wheel(0, 100);
  await shows(page, 'p', ['true']);
});

test('date() keeps a bare year, month or day west of Greenwich', async () => {
  const holes = ['2025', '2025-01', '2025-01-01'].map((day) => `{{ date('${day}', 'medium') }}`);
  site.routes['/dates.html'] = `${CLASSIC}<state-object><p>${holes.join('|')}</p></state-object>`;
  const tab = await site.open('/dates.html', { timezoneId: 'America/Los_Angeles' });
  await tab.evaluate(() => globalThis.Statekeep.settled());
  assert.equal(await tab.textContent('p'), Array(3).fill('Jan 1, 2025').join('|'));
});
