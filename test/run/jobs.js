import { readdirSync } from 'node:fs';

/** The end-to-end files of `npm test`: the paths that most users take, with no program but Chromium. */
const MAIN_PATHS = [
  'docs',
  'package',
  'released',
  'markup',
  'form-server',
  'many-tabs',
  'sync-devices',
  'todomvc',
  'checkout',
  'reference',
  'manual',
].map((name) => `test/e2e/${name}.test.js`);

const WTR = 'node_modules/@web/test-runner/dist/bin.js';

function browserJob(browser, ...args) {
  return { name: browser, command: ['node', WTR, ...args], env: { TEST_BROWSER: browser } };
}

const nodeJob = (file) => ({ name: file, command: ['node', '--test-reporter=spec', file] });

const scriptJob = (name) => ({ name, command: ['npm', 'run', name] });

function nodeTestFiles() {
  return readdirSync('test', { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => readdirSync(`test/${name}`).map((file) => `test/${name}/${file}`))
    .filter((file) => file.endsWith('.test.js'));
}

/** Each job is in one set. The longest come first, so that the last to end is a short one. */
export const JOBS = {
  main: () => [browserJob('chromium'), ...MAIN_PATHS.map(nodeJob)],

  rest: () => [
    browserJob('firefox'),
    browserJob('webkit'),
    ...['lint', 'typecheck', 'check:package'].map(scriptJob),
    ...nodeTestFiles()
      .filter((file) => !MAIN_PATHS.includes(file))
      .map(nodeJob),
    browserJob('firefox-small-disk', '--files', 'test/persistence/full-disk.test.ts'),
  ],
};
