import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { build } from 'vite';
import { createConsumer, run } from './consumer.js';
import { EXPORTS } from './exports.js';
import { testLeanBuilds } from './lean-builds.js';
import { doMainJob } from './main-job.js';
import { WAYS } from './pages.js';
import { testPluginPage } from './plugin-page.js';
import { launchBrowser } from '../support/browser.js';
import { ROOT } from '../support/bundle.js';

const TAGS = ['state-form', 'state-inspector', 'state-object', 'state-repeat'];

/** Tests the package as a project outside the checkout gets it from `source`. */
export function testPackage(source) {
  describe(`the package, installed from ${source}`, () => {
    let browser, consumer;
    before(async () => (browser = await launchBrowser()));
    after(() => browser.close());
    before(async () => (consumer = await createConsumer(source)));
    after(() => consumer?.remove());

    const installed = (file) => join(consumer.folder, 'node_modules/statekeep', file);
    const readJson = (file) => JSON.parse(readFileSync(installed(file), 'utf8'));

    /** Runs a module in Node with nothing else loaded. It must end by itself, with no warning. */
    async function inNode(code) {
      consumer.write('script.js', code);
      const { stdout, stderr } = await run(consumer.folder, process.execPath, 'script.js');
      assert.equal(stderr, '');
      return JSON.parse(stdout);
    }

    for (const [way, servePage] of Object.entries(WAYS)) {
      it(`does the main job through ${way}`, async (t) => {
        const server = await servePage(consumer);
        t.after(server.close);
        await doMainJob(browser, server.url);
      });
    }

    it('brings neither React nor a bundler along', () => {
      const others = ['react', 'esbuild', 'vite', 'rollup', 'rolldown', 'webpack'];
      assert.deepEqual(
        others.filter((name) => existsSync(installed(`../${name}`))),
        [],
      );
    });

    testPluginPage(() => consumer);
    testLeanBuilds(() => ({ browser, consumer }));

    it('adds nothing to a bundle that uses nothing of it', async () => {
      consumer.write('unused.js', "import 'statekeep';");
      const { output } = await build({
        root: consumer.folder,
        configFile: false,
        logLevel: 'silent',
        build: { write: false, rolldownOptions: { input: join(consumer.folder, 'unused.js') } },
      });
      assert.equal(output[0].code.trim(), '');
    });

    it('has a source map that holds the source for each module', () => {
      const files = readdirSync(installed('dist'), { recursive: true });
      // A module that only passes on exports has no code to map.
      const hasCode = (file) =>
        readFileSync(installed(`dist/${file}`), 'utf8').includes('//#region') ||
        !file.includes('/');
      const modules = files.filter((file) => /\.js$/.test(file) && hasCode(file));
      assert.ok(modules.includes('statekeep.js'));
      for (const file of modules) assert.ok(readJson(`dist/${file}.map`).sourcesContent[0], file);
    });

    it('describes each tag and its attributes to editors', () => {
      const manifest = readJson('package.json');
      const lists = [
        readJson(manifest.customElements).modules.flatMap(({ declarations }) => declarations),
        readJson('dist/vscode.html-custom-data.json').tags,
        readJson(manifest['web-types']).contributions.html.elements,
      ];
      for (const tags of lists) {
        assert.deepEqual(tags.map(({ tagName, name }) => tagName ?? name).sort(), TAGS);
        for (const { name, description, attributes } of tags) {
          assert.ok(description, name);
          assert.ok(
            attributes.some((attribute) => attribute.name === 'store'),
            name,
          );
          for (const attribute of attributes) assert.ok(attribute.description, attribute.name);
        }
      }
    });

    describe('with React beside it', () => {
      before(() => consumer.install('react@19', '@types/react@19'));

      it('has no entry point but the listed ones', () => {
        const entries = Object.keys(readJson('package.json').exports);
        // The worker's file is for copying, and runs nowhere but in a worker.
        const modules = entries.filter((entry) => !/\.json$|-worker\.js$/.test(entry));
        assert.deepEqual(
          modules.map((entry) => entry.replace('.', 'statekeep')).sort(),
          Object.keys(EXPORTS).sort(),
        );
      });

      for (const [entry, names] of Object.entries(EXPORTS)) {
        it(`imports ${entry} in bare Node, with exactly the promised exports`, async () => {
          const found = await inNode(`
            const entry = await import('${entry}');
            const exported = globalThis.Statekeep ?? entry;
            const { persistKey, write, read } = exported.read ? exported : await import('statekeep');
            persistKey('count');
            await write('count', 1);
            console.log(JSON.stringify([await read('count'), Object.keys(exported).sort()]));`);
          assert.deepEqual(found, [1, names.toSorted()]);
        });
      }

      it('compiles in a strict TypeScript project', async () => {
        consumer.write('app.ts', readFileSync(join(ROOT, 'test/e2e/package/typed-consumer.ts')));
        const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
        const options = ['--strict', '--declaration', '--module', 'nodenext', '--target', 'es2022'];
        await run(consumer.folder, process.execPath, tsc, ...options, 'app.ts');
        assert.match(readFileSync(join(consumer.folder, 'app.d.ts'), 'utf8'), /class Counter/);
      });
    });
  });
}
