import assert from 'node:assert/strict';
import { mkdir, rm, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, before, it } from 'node:test';
import { findFile } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import { run } from './package/consumer.js';
import { ROOT } from './support/bundle.js';

// These runners run a test in a realm of its own, while fake-indexeddb answers from Node's.

const FOLDER = join(ROOT, 'test/runners');
const JEST = [
  '--experimental-vm-modules',
  'node_modules/jest/bin/jest.js',
  '--transform={}',
  '--json',
];
const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--globals', '--reporter=json'];

const COMMANDS = {
  'Jest in Node': [...JEST, '--env=node'],
  'Jest in jsdom': [...JEST, '--env=jsdom'],
  'Vitest in Node': [...VITEST, '--environment=node'],
  'Vitest in jsdom': [...VITEST, '--environment=jsdom'],
  'Vitest in jsdom, in a VM context': [...VITEST, '--environment=jsdom', '--pool=vmThreads'],
};

/** Holds the manual's recipe, which imports the package by its name. */
const RECIPE = join(FOLDER, 'recipe');
const removeRecipe = () => rm(RECIPE, { recursive: true, force: true });

before(async () => {
  await run(FOLDER, 'npm', 'install', '--include=dev', '--no-save', '--ignore-scripts');
  await removeRecipe();
  await mkdir(join(RECIPE, 'node_modules'), { recursive: true });
  await symlink(ROOT, join(RECIPE, 'node_modules/statekeep'), 'junction');
  const code = ['clone.js', 'cart.test.js'].map((name) =>
    findFile(readPage('docs/development.md'), name),
  );
  await writeFile(join(RECIPE, 'cart.test.js'), code.join('\n'));
});
after(removeRecipe);

for (const [runner, args] of Object.entries(COMMANDS)) {
  it(`the store and the manual's recipe work under ${runner}`, async () => {
    const { stdout } = await run(FOLDER, process.execPath, ...args);
    const { numPassedTests, numFailedTests } = JSON.parse(stdout);
    assert.deepEqual([numPassedTests, numFailedTests], [5, 0]);
  });
}
