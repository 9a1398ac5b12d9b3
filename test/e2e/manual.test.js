import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { copyFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, normalize } from 'node:path';
import { it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { findExamples } from '../docs/examples.js';
import { PAGES, readPage } from '../docs/pages.js';
import { launchBrowser } from './support/browser.js';
import { ROOT } from './support/bundle.js';
import { saved, shows } from './support/checks.js';

const CODE_BLOCK = /^ *```[^]*?^ *```$/gm;

const proseOf = (page) => readPage(page).replace(CODE_BLOCK, '');

/** The anchors that GitHub gives the headings of a page. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

it('every link leads to a file, and to a heading in it', () => {
  const broken = [];
  for (const page of [...PAGES, 'CONTRIBUTING.md']) {
    for (const [, link] of proseOf(page).matchAll(/\]\((?!https:)([^)\s]+)\)/g)) {
      const [file, anchor] = link.split('#');
      const target = file ? normalize(join(dirname(page), file)) : page;
      const exists = existsSync(join(ROOT, target));
      if (!exists || (anchor && !anchorsOf(target).includes(anchor)))
        broken.push(`${page}: ${link}`);
    }
  }
  assert.deepEqual(broken, []);
});

it('the README links to every page', () => {
  const readme = readPage('README.md');
  assert.deepEqual(
    PAGES.slice(1).filter((page) => !readme.includes(`(${page})`)),
    [],
  );
});

it('no example has a tag that is split before its last character', () => {
  const isSplit = (line) => /^\s*>\S|<\/[\w-]+$/.test(line);
  assert.deepEqual(
    PAGES.flatMap((page) => readPage(page).split('\n').filter(isSplit)),
    [],
  );
});

it("the README's first example works from a file, and keeps its list", async (t) => {
  const [folder, browser] = await Promise.all([
    mkdtemp(join(tmpdir(), 'statekeep-readme-')),
    launchBrowser(),
  ]);
  t.after(() => Promise.all([browser.close(), rm(folder, { recursive: true })]));
  await copyFile(join(ROOT, 'dist/statekeep.global.js'), join(folder, 'statekeep.global.js'));
  await writeFile(join(folder, 'list.html'), findExamples(readPage('README.md'))[0].html);

  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(folder, 'list.html')).href);
  await page.getByLabel('Buy').fill('Green tea');
  await page.keyboard.press('Enter');
  await shows(page, 'p label', ['Green tea']);
  await saved(page);
  await page.reload();
  await shows(page, 'p label', ['Green tea']);
});
