import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { ROOT } from '../support/bundle.js';
import { serve } from '../support/server.js';
import { todoPage } from './main-job.js';

/** Serves `page` in front of the files in `folder`. */
export function serveFolder(folder, page, options) {
  function fileAt(_, address) {
    if (address === '/index.html' && page) return page;
    const file = join(folder, address);
    return existsSync(file) ? readFileSync(file) : undefined;
  }
  return serve(new Proxy({}, { get: fileAt }), options);
}

const byTag = (tag) => (consumer) => serveFolder(consumer.folder, todoPage(tag), { strict: true });

/** The import map that the manual gives, so that it is the one that gets tested. */
function documentedImportMap() {
  const manual = readFileSync(join(ROOT, 'docs/install.md'), 'utf8');
  return manual.match(/<script type="importmap">[^]*?<\/script>/)[0];
}

/** Each way to load the installed package gives a server of the to-do page. */
export const WAYS = {
  'a module script': byTag(
    '<script type="module" src="/node_modules/statekeep/dist/statekeep.js"></script>',
  ),

  'a classic script': byTag(
    '<script src="/node_modules/statekeep/dist/statekeep.global.js"></script>',
  ),

  async 'a Vite build'(consumer) {
    consumer.write('main.js', "import 'statekeep/elements';");
    consumer.write('index.html', todoPage('<script type="module" src="./main.js"></script>'));
    await build({ root: consumer.folder, configFile: false, logLevel: 'error' });
    return serveFolder(join(consumer.folder, 'dist'), undefined, { strict: true });
  },

  'an import map'(consumer) {
    const imports = ['', '/elements', '/lit', '/inspector'].map((to) => `import 'statekeep${to}';`);
    const head = `${documentedImportMap()}<script type="module">${imports.join('')}</script>`;
    return serveFolder(consumer.folder, todoPage(head));
  },
};
