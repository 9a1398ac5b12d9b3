import { join } from 'node:path';
import { normalizePath } from 'vite';
import { ROOT } from '../../../demo/vite.config.js';

/** With `TEST_LEAN=1`, demos and the manual's examples get only the features that their scan finds. */
export const IS_LEAN = !!process.env.TEST_LEAN;

const built = (module) => import(`../../../dist/tools/${module}.js`);

/** A plug-in for a build from source, whose `statekeep/elements` then has what `texts` call for. */
export async function leanElementsFor(texts) {
  const [{ Scan }, { chooseFeatures }] = await Promise.all(['scan/signs', 'features'].map(built));
  const modules = [
    'elements/core.js',
    ...chooseFeatures(new Scan(texts)).map(({ module }) => module),
  ];
  const elements = normalizePath(join(ROOT, 'components/elements/index.ts'));
  const code = modules.map((module) => `export * from '../${module}';`).join('\n');
  return { name: 'lean-elements', enforce: 'pre', load: (id) => (id === elements ? code : null) };
}

/** What `statekeep build` makes of `texts`. */
export async function leanScriptFor(texts) {
  return (await (await built('command/script')).buildScript(texts, [])).code;
}
