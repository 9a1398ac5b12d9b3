import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { before, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build, createServer } from 'vite';
import { findFile } from '../../docs/examples.js';
import { readPage } from '../../docs/pages.js';
import { until } from '../../support/until.js';
import { BUNDLERS } from './bundlers.js';
import { run } from './consumer.js';
import { doMainJob, todoPage } from './main-job.js';
import { serveFolder } from './pages.js';

/** A text that only this feature's code has. */
const MARKS = {
  form: 'state-submit',
  undo: 'has no history',
  search: 'NFKD',
  formats: 'PluralRules',
};

function featuresIn(file) {
  const code = readFileSync(file, 'utf8');
  return Object.keys(MARKS).filter((name) => code.includes(MARKS[name]));
}

/** `use` gives the browser, and the project that has the package installed. */
export function testLeanBuilds(use) {
  let browser, consumer;
  const at = (...parts) => join(consumer.folder, ...parts);
  const pluginFor = async (bundler) =>
    (await import(pathToFileURL(createRequire(at('a.js')).resolve(`statekeep/${bundler}`))))
      .default;

  async function doMainJobAt(t, folder, head) {
    const server = await serveFolder(at(folder), head && todoPage(head), { strict: true });
    t.after(server.close);
    await doMainJob(browser, server.url);
  }

  describe('the plug-in', () => {
    before(() => ({ browser, consumer } = use()));

    for (const [name, bundle] of Object.entries(BUNDLERS)) {
      it(`gives ${name} what the templates and the imported sources use`, async (t) => {
        consumer.write(`${name}/templates/list.html`, todoPage(''));
        consumer.write(`${name}/main.js`, "import 'statekeep/elements'; import './parts.js';");
        consumer.write(`${name}/parts.js`, "globalThis.later = () => import('./later.js');");
        consumer.write(`${name}/later.js`, 'export default `<p>{{ plural(n, "a", "b") }}</p>`;');
        consumer.write(`${name}/unused.js`, 'export default `<state-object undoable>`;');
        const statekeep = await pluginFor(name);
        const content = [at(name, 'templates/*.html')];
        await bundle(at(name), statekeep({ content, include: ['search'] }));
        assert.deepEqual(featuresIn(at(name, 'out/main.js')), ['form', 'search', 'formats']);
        await doMainJobAt(t, `${name}/out`, '<script type="module" src="/main.js"></script>');

        const missing = bundle(at(name), statekeep({ content: ['views/*.html'] }));
        await assert.rejects(missing, /The pattern "views\/\*.html" matches no file/);
        assert.throws(
          () => statekeep({ include: ['forms'] }),
          /no feature "forms". Use one of: .*form,/,
        );
      });
    }

    it("reads Vite's HTML entries, and gives a feature that was left out its usual error", async (t) => {
      consumer.write(
        'app/index.html',
        todoPage('<script type="module">import "statekeep/elements"</script>'),
      );
      const plugins = [(await pluginFor('vite'))()];
      await build({ root: at('app'), configFile: false, logLevel: 'error', plugins });
      await doMainJobAt(t, 'app/dist');

      const server = await serveFolder(at('app/dist'));
      const page = await browser.newPage();
      t.after(() => page.close().then(server.close));
      await page.goto(server.url);
      const message = await page.evaluate(() => {
        document.body.innerHTML = '<state-object key="n" undoable></state-object>';
        return new Promise((resolve) =>
          addEventListener('state-error', (e) => resolve(e.detail.message)),
        );
      });
      assert.match(message, /undoable needs a feature.*statekeep\/elements\/undo/);
    });

    it("works with the manual's configuration", async () => {
      consumer.write(
        'manual/vite.config.js',
        findFile(readPage('docs/lean-builds.md'), 'vite.config.js'),
      );
      consumer.write(
        'manual/index.html',
        '<script type="module">import "statekeep/elements"</script>',
      );
      consumer.write('manual/templates/a/b.html', '<state-object key="n" undoable>');
      const { output } = await build({ root: at('manual'), logLevel: 'error' });
      assert.deepEqual(featuresIn(at('manual/dist', output[0].fileName)), ['undo']);
    });

    it('serves every feature in development, and warns of one that the build would lack', async (t) => {
      consumer.write('dev/index.html', '<script type="module" src="/main.js"></script><body>');
      consumer.write('dev/main.js', "import 'statekeep/elements'; import './view.js';");
      consumer.write(
        'dev/view.js',
        'document.body.innerHTML = "<state-object>{{ round(1.2) }}</state-object>";',
      );
      const plugins = [(await pluginFor('vite'))()];
      const server = { host: '127.0.0.1', port: 0 };
      const dev = await createServer({
        root: at('dev'),
        configFile: false,
        logLevel: 'error',
        plugins,
        server,
      });
      const page = await browser.newPage();
      t.after(() => page.close().then(() => dev.close()));
      const warnings = [];
      page.on(
        'console',
        (message) => /lean build/.test(message.text()) && warnings.push(message.text()),
      );
      await dev.listen();
      await page.goto(dev.resolvedUrls.local[0]);
      await page.getByText('1', { exact: true }).waitFor();
      await page.evaluate(() => {
        document.body.innerHTML = '<state-object>Sum {{ sum([1, 2]) }}</state-object>';
      });
      await page.getByText('Sum 3').waitFor();
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], /sum\(\) needs the feature 'lists'/);
    });
  });

  describe('statekeep build', () => {
    const BIN = 'node_modules/.bin/statekeep';
    const command = (...args) => run(consumer.folder, at(BIN), 'build', ...args);
    const refuses = (args, message) =>
      assert.rejects(command(...args), ({ code, stderr }) => {
        assert.match(stderr, message);
        assert.doesNotMatch(stderr, /\n +at /);
        return code === 1;
      });

    before(() => {
      ({ browser, consumer } = use());
      consumer.write('site/list.html', todoPage(''));
    });

    it('says that it needs esbuild', async () => {
      await refuses(['site/*.html'], /needs esbuild.*npm install/);
      await consumer.install('esbuild');
    });

    it('makes one classic script, and prints its features and size', async (t) => {
      consumer.write('site/more.html', '<script>const { derive } = Statekeep;</script>');
      const { stdout } = await command(
        'site/**/*.html',
        '--out',
        'public/lib.js',
        '--include',
        'undo',
      );
      assert.match(
        stdout,
        /^Features: .*repeat, .*form, .*undo, derive\nWrote public\/lib.js: .* kB gzipped/,
      );
      assert.deepEqual(featuresIn(at('public/lib.js')), ['form', 'undo']);
      await doMainJobAt(t, 'public', '<script src="/lib.js"></script>');
      const script = `await import('./public/lib.js');
        const { write, read, derive, proxy } = Statekeep;
        await write('n', 2);
        derive('twice', (get) => get('n') * 2);
        console.log(await read('twice'), proxy);`;
      const used = await run(
        consumer.folder,
        process.execPath,
        '--input-type=module',
        '-e',
        script,
      );
      assert.equal(used.stdout, '4 undefined\n');
    });

    it('names each mistake, and writes nothing', async () => {
      await refuses(['site/*.html', 'veiws/*.html'], /"veiws\/\*.html" matches no file/);
      await refuses(['site/*.html', '--include', 'form,tabs'], /no feature "tabs"/);
      await refuses(['site/*.html', '--minify'], /Unknown option '--minify'[^]*Usage/);
      await refuses(['site/*.html', '--out', 'site/list.html'], /one of your own files/);
      await refuses(['site/*.html', '--out', 'site'], /is a folder/);
      await refuses([], /Name the files/);
      assert.equal(existsSync(at('statekeep.js')), false);
    });

    it('builds again with --watch, also for a file in a new folder', async (t) => {
      const args = ['build', 'site/**/*', '--out', 'site/lib.js', '--watch'];
      const watching = spawn(at(BIN), args, { cwd: consumer.folder });
      t.after(() => watching.kill());
      let output = '';
      watching.stdout.on('data', (text) => (output += text));
      await until(() => output.includes('Watching'));
      consumer.write('site/new/page.html', '<state-object key="n" undoable></state-object>');
      await until(() => featuresIn(at('site/lib.js')).includes('undo'));
      assert.deepEqual(featuresIn(at('site/lib.js')), ['form', 'undo']);
    });
  });
}
