import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, afterEach, before, beforeEach } from 'node:test';
import puppeteer from 'puppeteer-core';
import { findChromium } from '../../support/chromium.js';
import { FIREFOX, skipWithoutFirefox } from '../../support/programs.js';
import { bundleScript, ROOT } from './bundle.js';
import { releasedPackage } from './released.js';
import { serve } from './server.js';

const TOOLS = {
  htmx: 'htmx.org/dist/htmx.js',
  turbo: '@hotwired/turbo/dist/turbo.es2017-umd.js',
  idiomorph: 'idiomorph/dist/idiomorph.js',
  morphdom: 'morphdom/dist/morphdom-umd.js',
  sortable: 'sortablejs/Sortable.js',
  bootstrap: 'bootstrap/dist/js/bootstrap.bundle.js',
};

/** Puppeteer drives both, as Playwright cannot drive an installed Firefox. */
export const BROWSERS = [
  {
    name: 'Chromium',
    async launch() {
      const { executablePath, args, shell } = await findChromium();
      return puppeteer.launch({ executablePath, args, headless: shell ? 'shell' : true });
    },
  },
  {
    name: 'Firefox',
    skip: skipWithoutFirefox(),
    launch: () => puppeteer.launch({ browser: 'firefox', executablePath: FIREFOX }),
  },
];

/** A page with the library and these tools in its head. The tool `released` replaces the library. */
export function pageWith(tools, body) {
  const names = tools.includes('released') ? tools : ['statekeep', ...tools];
  const scripts = names.map((name) => `<script src="/${name}.js"></script>`).join('');
  const head = `<meta name="turbo-refresh-method" content="morph">${scripts}`;
  return `<!doctype html><html lang="en"><head>${head}</head><body>${body}</body></html>`;
}

async function readScripts() {
  const scripts = {
    '/statekeep.js': await bundleScript('components/global.ts', { format: 'iife' }),
    '/released.js': await readFile(join(await releasedPackage(), 'dist/statekeep.global.js')),
  };
  for (const [name, file] of Object.entries(TOOLS)) {
    scripts[`/${name}.js`] = await readFile(join(ROOT, 'node_modules', file));
  }
  return scripts;
}

let scripts;

/** Waits until the elements that match `selector` have these texts. */
async function shows(tab, selector, expected) {
  const read = () =>
    tab.$$eval(selector, (all) => all.map((one) => one.textContent.replace(/\s+/g, ' ').trim()));
  const deadline = Date.now() + 10_000;
  while (String(await read()) !== String(expected) || (await read()).length !== expected.length) {
    if (Date.now() > deadline) return assert.deepEqual(await read(), expected);
  }
}

/** Gives the tests of a `describe` a browser, and each an origin of its own that serves the tools. */
export function useToolSite({ launch }) {
  const servers = [];
  const tabs = [];
  const errors = [];
  let browser;
  const site = {
    url: undefined,
    routes: undefined,
    /** Serves `body` with `tools` as the start page, and opens it. */
    async open(tools, body) {
      site.routes['/index.html'] = pageWith(tools, body);
      const tab = await browser.newPage();
      tabs.push(tab);
      tab.on('pageerror', (error) => errors.push(error.message));
      tab.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      tab.shows = (selector, expected) => shows(tab, selector, expected);
      await tab.goto(site.url);
      await tab.evaluate(() => globalThis.Statekeep.settled());
      return tab;
    },
  };
  before(async () => {
    scripts ??= await readScripts();
    browser = await launch();
  });
  beforeEach(async () => {
    site.routes = { ...scripts };
    // Earlier servers stay up, so that no origin is used twice.
    servers.push(await serve(site.routes));
    site.url = servers.at(-1).url;
  });
  afterEach(async () => {
    await Promise.all(tabs.splice(0).map((tab) => tab.close()));
    assert.deepEqual(errors.splice(0), []);
  });
  after(async () => {
    await browser?.close();
    await Promise.all(servers.map((server) => server.close()));
  });
  return site;
}
