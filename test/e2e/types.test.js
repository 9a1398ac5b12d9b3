import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import ts from 'typescript';
import { ROOT } from './support/bundle.js';

// The files of test/types are compiled as a user's would be: against the package's declarations.
const project = mkdtempSync(join(tmpdir(), 'statekeep-types-'));

const options = {
  strict: true,
  declaration: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: [],
};

before(() => {
  const installed = join(project, 'node_modules/statekeep');
  mkdirSync(installed, { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(installed, 'package.json'));
  for (const name of ['lit', 'svelte', '@lit', 'zod', 'valibot', 'arktype']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');
  }
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = ['--emitDeclarationOnly', '--noCheck', '--outDir', join(installed, 'dist')];
  execFileSync(process.execPath, [tsc, '--project', ROOT, ...flags]);
  cpSync(join(ROOT, 'test/types'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
});

after(() => rmSync(project, { recursive: true }));

// Each on its own, since an augmented StateSchema holds for a whole program.
for (const name of readdirSync(join(ROOT, 'test/types')).filter((name) => name !== 'exactly.ts')) {
  test(`${name} compiles, and fails just where it says that it must`, () => {
    const program = ts.createProgram([join(project, name)], options);
    const errors = ts.formatDiagnostics(
      ts.getPreEmitDiagnostics(program),
      ts.createCompilerHost(options),
    );
    if (errors) assert.fail(errors);
  });
}

test('an editor offers the next segment of a path', () => {
  const file = join(project, 'editing.ts');
  let text = '';
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => (name === file ? text : ''),
    getScriptSnapshot: (name) =>
      ts.ScriptSnapshot.fromString(name === file ? text : ts.sys.readFile(name)),
  });
  const offers = (call) => {
    text = `import { createStore } from 'statekeep';
      interface Folder { name: string; children: Folder[] }
      createStore<{ root: Folder; files: { 'a.txt': number } }>().${call.replace('|', '')}`;
    const caret = text.length - (call.length - 1 - call.indexOf('|'));
    const { entries = [] } = service.getCompletionsAtPosition(file, caret) ?? {};
    // An editor shows only what fits the segments that are already there.
    const [typed] = /(?<=')[^']*\.(?=\w*\|)/.exec(call) ?? [''];
    const names = entries.map(({ name }) => name);
    return names.filter((name) => name.startsWith(typed.slice(0, -1))).sort();
  };

  assert.deepEqual(offers("read('|')"), ['files', 'root']);
  assert.deepEqual(offers("read('root.|')"), ['root', 'root.children', 'root.name']);
  assert.deepEqual(offers("write('root.children[0].n|', 1)"), [
    'root.children[0]',
    'root.children[0].children',
    'root.children[0].name',
  ]);
  assert.deepEqual(offers("read('files.|')"), ['files', 'files["a.txt"]']);
  assert.deepEqual(offers("read(['root', '|'])"), ['children', 'name']);
  assert.deepEqual(offers("at('root').read('|')"), ['children', 'name']);
});
