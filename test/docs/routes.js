import { join } from 'node:path';
import { bundleModules, ROOT } from '../e2e/support/bundle.js';
import { compileExpectations } from './expectations.js';

const INLINE_MODULE = /<script type="module">([^]*?)<\/script>/g;
const LIBRARY_ADDRESS = /src="[^"]*\b(statekeep(?:-sync)?(?:\.global)?\.js)"/g;

/** Bundles an example and gives the routes that serve it, its page at `/index.html`. */
export async function buildRoutes({ html, steps, routes }) {
  // Modules in the markup import the package by name, so they are bundled as well.
  const modules = {};
  const markup = html.replace(LIBRARY_ADDRESS, 'src="/$1"').replace(INLINE_MODULE, (_, source) => {
    const name = `inline-${Object.keys(modules).length}`;
    modules[name] = source;
    return `<script type="module" src="/${name}.js"></script>`;
  });

  const { code, checks } = compileExpectations(steps.join('\n;\n'));
  modules.page = `import ${JSON.stringify(join(ROOT, 'test/docs/page.js'))};`;
  modules.example = `await globalThis.settled();\n${code}\n;await globalThis.example.finish(${checks});`;

  return {
    ...(await bundleModules(modules)),
    ...routes,
    '/index.html': `<!doctype html><html lang="en"><script type="module" src="/page.js"></script>
      <body>${markup}<script type="module" src="/example.js"></script>`,
  };
}
