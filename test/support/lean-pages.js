import { readFileSync } from 'node:fs';
import { findExamples } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';

/** The pages whose lean builds have a size limit, and whose sizes the benchmark reports. */
export const LEAN_PAGES = {
  'a persisted counter': `<state-object key="clicks" init="0" persist>
    <button data-on-click="clicks++">Clicked {{ clicks }} times</button>
  </state-object>`,
  'the shopping list': findExamples(readPage('README.md'))[0].html.replace(/<script.*/, ''),
  TodoMVC: readFileSync(new URL('../../demo/todomvc/index.html', import.meta.url), 'utf8').replace(
    /<script.*/g,
    '',
  ),
};
