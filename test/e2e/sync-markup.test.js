/* global Statekeep */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import puppeteer from 'puppeteer-core';
import { syncServer } from '../../demo/sync/server.js';
import { FIREFOX, skipWithoutFirefox } from '../support/programs.js';
import { bundleDemo, ROOT } from './support/bundle.js';
import { assertAccessible, becomes, shows } from './support/checks.js';
import { releasedPackage, RELEASES } from './support/released.js';
import { serveDemo } from './sync/demo.js';
import { later, useDevices } from './sync/devices.js';
import { defer, openLine } from './sync/server.js';

const FILES = [
  'statekeep.js',
  'statekeep-sync.js',
  'statekeep.global.js',
  'statekeep-sync.global.js',
];

const MODULES = FILES.slice(0, 2).map((file) => `<script type="module" src="/${file}"></script>`);
const CLASSIC = FILES.slice(2).map((file) => `<script src="/${file}"></script>`);

const world = useDevices({
  routes: () =>
    Object.fromEntries(FILES.map((file) => [`/${file}`, readFileSync(join(ROOT, 'dist', file))])),
});

/** Serves a synced list with these scripts and a line of its own. */
async function servePage(scripts) {
  const line = await openLine(world.server.port);
  const address = `/${Object.keys(world.site.routes).length}.html`;
  world.site.routes[address] = `<!doctype html>${scripts.join('')}
    <state-repeat key="todos" as="todo" sync="${line.url}/room" counters="*.votes"
        init='[{ "id": 1, "votes": 0 }]'>
      <output>{{ syncStatus(todos).state }} {{ syncStatus(todos).pending }}</output>
      <template><button data-on-click="todo.votes += 1">{{ todo.votes }}</button></template>
    </state-repeat>`;
  return { line, address };
}

describe('the sync attribute', () => {
  it('works with the single files, as modules in either order and as classic scripts', async () => {
    const devices = [];
    for (const scripts of [MODULES, MODULES.toReversed(), CLASSIC]) {
      const { line, address } = await servePage(scripts);
      devices.push({ line, page: await world.site.open(address, {}) });
    }
    for (const { line, page } of devices) {
      await shows(page, 'output', ['synced false']);
      line.cut();
      await page.click('button');
      await shows(page, 'output', ['offline true']);
    }
    for (const { line } of devices) line.isCut = false;
    for (const { page } of devices) await shows(page, 'button', ['3']);

    const { line, page } = devices[2];
    const named = async (url) => {
      await Statekeep.sync('todos', url, { store: 'other' }).settled();
      return Statekeep.getStore('other').read('todos[0].votes');
    };
    assert.equal(await page.evaluate(named, `${world.server.url}/room`), 3);
    await page.evaluate(() => document.querySelector('state-repeat').removeAttribute('sync'));
    await shows(page, 'output', ['stopped false']);
    await becomes(() => line.connections, 0);
  });

  it('notices a date or bytes that are changed in place, also between two single files', async () => {
    const open = async () => {
      const page = await world.site.open((await servePage(CLASSIC)).address, {});
      await shows(page, 'output', ['synced false']);
      return page;
    };
    const [a, b] = [await open(), await open()];
    const reaches = (page, expected) =>
      becomes(() => {
        return page.evaluate(() => {
          const item = Statekeep.peek('todos[id=2]');
          return [item?.due.getTime(), item?.bytes[0]];
        });
      }, expected);
    // The padding makes the snapshot heavy, so that the later edits are stored as patches.
    await a.evaluate(() => Statekeep.write('todos[0].padding', 'x'.repeat(20_000)));
    for (const [i, page] of [a, b, a].entries()) {
      await page.click('button');
      for (const each of [a, b]) await shows(each, 'button', [`${i + 1}`]);
      for (const each of [a, b]) await shows(each, 'output', ['synced false']);
    }
    await a.evaluate(() =>
      Statekeep.add('todos', { id: 2, votes: 0, due: new Date(1), bytes: new Uint8Array([1]) }),
    );
    await reaches(b, [1, 1]);
    await b.evaluate(() => {
      const due = Statekeep.peek('todos[id=2].due');
      due.setTime(2);
      return Statekeep.write('todos[id=2].due', due);
    });
    await a.evaluate(() => {
      const bytes = Statekeep.peek('todos[id=2].bytes');
      bytes[0] = 3;
      return Statekeep.write('todos[id=2].bytes', bytes);
    });
    for (const page of [a, b]) await reaches(page, [2, 3]);
  });

  it('refuses to run beside a main file of another release, either way round', async () => {
    const dist = join(await releasedPackage(RELEASES.second), 'dist');
    const released = FILES.slice(2).map((file) => {
      world.site.routes[`/released/${file}`] = readFileSync(join(dist, file));
      return `<script src="/released/${file}"></script>`;
    });
    for (const scripts of [
      [released[0], CLASSIC[1]],
      [CLASSIC[0], released[1]],
    ]) {
      const address = `/mixed-${scripts.indexOf(released[0])}.html`;
      world.site.routes[address] = `<!doctype html>${scripts.join('')}`;
      const page = await world.site.open(address);
      const start = page.evaluate(
        (url) => Statekeep.sync('todos', url),
        `${world.server.url}/room`,
      );
      await assert.rejects(start, /Statekeep.*Load (both files from one|the) release/);
    }
  });

  it('names the import that is missing', async () => {
    const { address } = await servePage([MODULES[0]]);
    const page = await world.site.open(address);
    const message = () => document.querySelector('state-repeat').error?.message ?? '';
    await becomes(async () => /import 'statekeep\/sync'/.test(await page.evaluate(message)), true);
  });
});

describe('Firefox', { skip: skipWithoutFirefox() }, () => {
  it('syncs with Chromium, offline, over a reload and from a second tab', async () => {
    const firefox = await puppeteer.launch({
      browser: 'firefox',
      executablePath: FIREFOX,
      timeout: 120_000,
    });
    defer(() => firefox.close());
    const { line, address } = await servePage(MODULES);
    const open = async () => {
      const tab = await firefox.newPage();
      await tab.goto(world.site.url + address);
      return tab;
    };
    const text = (tab, selector) => () =>
      tab.evaluate((name) => document.querySelector(name)?.textContent, selector);
    const first = await open();
    const chromium = await world.site.open((await servePage(MODULES)).address);
    await becomes(text(first, 'output'), 'synced false');

    line.cut();
    await first.click('button');
    await chromium.click('button');
    await first.reload();
    await becomes(text(first, 'output'), 'offline true');
    line.isCut = false;
    await shows(chromium, 'button', ['2']);

    const second = await open();
    await becomes(text(second, 'button'), '2');
    await first.close();
    await second.click('button');
    await shows(chromium, 'button', ['3']);
  });
});

async function demoAddress() {
  return `${await serveDemo(await bundleDemo('sync/index.html'), syncServer)}sync/`;
}

/** Opens the demo as a new visitor. */
async function visit(address) {
  const page = await (await world.site.newContext()).newPage();
  await page.goto(address);
  const [laptop, phone] = ['Laptop', 'Phone'].map((name) => page.getByRole('region', { name }));
  await shows(page, '[role=status]', ['synced', 'synced']);

  return { page, laptop, phone };
}

describe('the demo', () => {
  it('merges what two devices did while one was offline', async () => {
    const { page, laptop, phone } = await visit(await demoAddress());
    await phone.getByRole('switch').check();
    await shows(page, '[role=status]', ['synced', 'offline']);
    for (const device of [laptop, phone]) await device.getByText('for Swim').locator('..').click();
    await laptop.getByLabel('Move Visit').click();
    await phone.getByLabel('Idea', { exact: true }).last().fill('Visit the harbour');
    await phone.getByLabel('New idea').fill('Cook');
    await page.keyboard.press('Enter');
    await phone.getByText('for Cook').locator('..').click();
    await shows(page, '[role=status]', ['synced', 'offline, with unsent edits']);
    await assertAccessible(page);
    if (process.env.SHOT) await page.screenshot({ path: process.env.SHOT });

    await phone.getByRole('switch').uncheck();
    const titles = () =>
      page.locator('li input').evaluateAll((all) => all.map(({ value }) => value));
    const merged = ['Visit the harbour', 'Swim in the lake', 'Cook'];
    await becomes(titles, [...merged, ...merged]);
    const votes = async () =>
      (await page.locator('li .number').allInnerTexts()).join().match(/\d/g);
    await becomes(votes, [...'021021']);
  });

  it("shows a lost title and takes it back, and keeps a visitor's switches over a reload", async () => {
    const address = await demoAddress();
    const [{ page, laptop, phone }, other] = [await visit(address), await visit(address)];
    const title = (device) => device.getByLabel('Idea', { exact: true }).first();
    await phone.getByRole('switch').check();
    await shows(page, '[role=status]', ['synced', 'offline']);
    await title(phone).fill('Swim at dawn');
    await page.evaluate(() => globalThis[Symbol.for('statekeep.stores')].get('Phone').flush());
    await page.reload();
    await shows(page, '[role=status]', ['synced', 'offline, with unsent edits']);
    assert.ok(await phone.getByRole('switch').isChecked());
    await later();
    await title(laptop).fill('Swim at noon');
    await becomes(() => title(other.phone).inputValue(), 'Swim at noon');

    await phone.getByRole('switch').uncheck();
    await shows(page, '.conflicts p', [
      'Another device changed this idea. Your title was “Swim at dawn”.',
    ]);
    assert.equal(await title(phone).inputValue(), 'Swim at noon');
    await assertAccessible(page);
    if (process.env.SHOT) await page.screenshot({ path: process.env.SHOT });
    await phone.getByRole('button', { name: 'Take it back' }).click();
    await becomes(() => title(laptop).inputValue(), 'Swim at dawn');
    await shows(page, '.conflicts p', []);
  });
});
