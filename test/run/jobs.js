import { readdirSync, readFileSync } from 'node:fs';

/** The end-to-end files of `npm test`: the paths that most users take, with no program but Chromium. */
const MAIN_PATHS = [
  'docs',
  'package',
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

/** The manual's examples and the demos' tests run a second time, on their lean builds. */
const hasLeanRun = (file) =>
  /docs\.test/.test(file) || readFileSync(file, 'utf8').includes('bundleDemo(');

const leanJob = (file) => ({ ...nodeJob(file), name: `${file}, lean`, env: { TEST_LEAN: '1' } });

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
    ...nodeTestFiles().filter(hasLeanRun).map(leanJob),
    browserJob('firefox-small-disk', '--files', 'test/persistence/full-disk.test.ts'),
  ],
};
