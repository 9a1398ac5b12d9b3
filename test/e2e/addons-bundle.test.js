import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { build } from 'vite';
import { ROOT } from './support/bundle.js';

/** Each add-on, with the files of src/addons and src/json that must come into a bundle with it and only with it. */
const ADD_ONS = {
  actions: ['actions.ts'],
  derive: ['derive.ts'],
  effect: ['effect.ts'],
  exportState: ['export-state.ts', 'encode.ts'],
  importState: ['import-state.ts', 'decode.ts', 'open.ts'],
  machine: ['machine.ts'],
  proxy: ['proxy.ts'],
  request: ['request.ts', 'loader.ts', 'send.ts'],
  syncUrl: ['sync-url.ts', 'route.ts'],
  undoable: ['undoable.ts'],
  validate: ['targets.ts', 'validate.ts'],
};

/** The files of src/addons and src/json that leave code in a bundle which imports `name`. */
async function addOnFilesWith(name) {
  const entry = '\0entry';
  const code = `import { ${name} } from ${JSON.stringify(join(ROOT, 'src/index.ts'))}; console.log(${name});`;
  const plugin = {
    name: 'entry',
    resolveId: (id) => (id === entry ? id : undefined),
    load: (id) => (id === entry ? code : undefined),
  };
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    root: ROOT,
    plugins: [plugin],
    build: { write: false, rolldownOptions: { input: entry } },
  });
  return Object.entries(output[0].modules)
    .filter(([id, { renderedLength }]) => renderedLength && /\/src\/(addons|json)\//.test(id))
    .map(([id]) => basename(id));
}

test('the table above names every add-on', async () => {
  const index = await readFile(join(ROOT, 'src/addons/index.ts'), 'utf8');
  const exported = [...index.matchAll(/^export \{\s*(\w+)/gm)].map(([, name]) => name);
  assert.deepEqual(exported.sort(), Object.keys(ADD_ONS));
});

test('a bundle of the store alone holds no code of any add-on', async () => {
  // Its copies in web storage are tagged JSON.
  assert.deepEqual(await addOnFilesWith('createStore'), ['base64.ts', 'tagged.ts']);
});

for (const [name, own] of Object.entries(ADD_ONS)) {
  test(`a bundle of ${name} holds it and no other add-on`, async () => {
    const files = await addOnFilesWith(name);
    const all = Object.values(ADD_ONS).flat();
    assert.deepEqual(
      all.filter((file) => files.includes(file)),
      own,
    );
  });
}
