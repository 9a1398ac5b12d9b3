import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { fromSource } from '../../../demo/vite.config.js';
import { findExamples } from '../../docs/examples.js';
import { readPage } from '../../docs/pages.js';
import { runExample } from '../../docs/run.js';
import { useSite } from '../support/site.js';

/** Runs the examples of "Writing a plug-in" with nothing but the installed package's public entries. */
export function testPluginPage(getConsumer) {
  const fromInstalled = {
    name: 'statekeep-as-installed',
    enforce: 'pre',
    transform: fromSource.transform,
    resolveId(id) {
      if (!/^statekeep(\/|$)/.test(id)) return null;
      return createRequire(join(getConsumer().folder, 'package.json')).resolve(id);
    },
  };

  describe('the page on plug-ins', () => {
    const site = useSite(() => ({}));
    for (const example of findExamples(readPage('docs/plugins.md'))) {
      it(`has a working example in line ${example.line}`, () =>
        runExample(site, example, fromInstalled));
    }
  });
}
