import assert from 'node:assert/strict';
import { join } from 'node:path';
import { before, it } from 'node:test';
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

before(() => run(FOLDER, 'npm', 'install', '--include=dev', '--no-save', '--ignore-scripts'));

for (const [runner, args] of Object.entries(COMMANDS)) {
  it(`the store works under ${runner}`, async () => {
    const { stdout } = await run(FOLDER, process.execPath, ...args);
    const { numPassedTests, numFailedTests } = JSON.parse(stdout);
    assert.deepEqual([numPassedTests, numFailedTests], [3, 0]);
  });
}
