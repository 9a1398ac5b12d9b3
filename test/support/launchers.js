import { chromeLauncher } from '@web/test-runner-chrome';
import puppeteer from 'puppeteer-core';
import { findChromium } from './chromium.js';
import { FIREFOX } from './programs.js';
import { webkitLauncher } from './webkit.js';

/** Firefox's driver knows the space bar only by its character. */
function withSpaceByName(page) {
  const press = page.keyboard.press.bind(page.keyboard);
  page.keyboard.press = (key) => press(key === 'Space' ? ' ' : key);
  return page;
}

function firefoxLauncher(extraPrefsFirefox) {
  if (!FIREFOX) throw new Error('No Firefox was found. Install it, or set FIREFOX_PATH.');
  return chromeLauncher({
    puppeteer,
    launchOptions: { browser: 'firefox', executablePath: FIREFOX, extraPrefsFirefox },
    createPage: async ({ context }) => withSpaceByName(await context.newPage()),
  });
}

/** Makes the test runner's launcher for each browser that the suite runs in. */
export const launchers = {
  async chromium() {
    const { executablePath, args, shell } = await findChromium();
    return chromeLauncher({
      launchOptions: { executablePath, args, headless: shell ? 'shell' : true },
    });
  },

  firefox: () => firefoxLauncher(),

  // A quota of 32 MB, which full-disk.test.ts can really fill. The whole suite needs more room.
  'firefox-small-disk': () =>
    firefoxLauncher({ 'dom.quotaManager.temporaryStorage.fixedLimit': 32_768 }),

  webkit: webkitLauncher,
};
