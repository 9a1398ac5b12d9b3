import { join } from 'node:path';
import { fromSource } from '../../demo/vite.config.js';
import { bundleModules, ROOT } from '../e2e/support/bundle.js';
import { IS_LEAN, leanElementsFor, leanScriptFor } from '../e2e/support/lean.js';
import { compileExpectations } from './expectations.js';

const INLINE_MODULE = /<script type="module">([^]*?)<\/script>/g;
const LIBRARY_ADDRESS = /src="[^"]*\b(statekeep(?:-\w+)?(?:\.global)?\.js)"/g;

/**
 * Bundles an example and gives the routes that serve it, its page at `/index.html`.
 * `library` is a plug-in that resolves the package, in place of its source.
 */
export async function buildRoutes({ html, steps, routes }, library) {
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

  const texts = [html, ...steps, ...Object.values(routes ?? {})];
  const loadsScript = IS_LEAN && markup.includes('/statekeep.global.js');
  return {
    ...(await bundleModules(
      modules,
      library ?? [fromSource, IS_LEAN && (await leanElementsFor(texts))],
    )),
    ...(loadsScript && { '/statekeep.global.js': await leanScriptFor(texts) }),
    ...routes,
    '/index.html': `<!doctype html><html lang="en"><script type="module" src="/page.js"></script>
      <body>${markup}<script type="module" src="/example.js"></script>`,
  };
}
