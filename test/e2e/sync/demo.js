import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { preview } from 'vite';
import { STRICT_POLICY } from '../../../demo/vite.config.js';
import { ROOT } from '../support/bundle.js';
import { defer, temporaryFolder } from './server.js';

/** Serves a bundled demo beside the Vite plug-in that runs its sync server. Gives the site's address. */
export async function serveDemo(files, serverPlugin) {
  const outDir = temporaryFolder();
  for (const [address, content] of Object.entries(files)) {
    mkdirSync(join(outDir, address, '..'), { recursive: true });
    writeFileSync(join(outDir, address), content);
  }
  const server = await preview({
    configFile: false,
    appType: 'mpa',
    build: { outDir },
    plugins: [serverPlugin(ROOT, temporaryFolder())],
    preview: {
      host: '127.0.0.1',
      port: 0,
      headers: { 'Content-Security-Policy': STRICT_POLICY },
    },
  });
  defer(() => server.close());
  return server.resolvedUrls.local[0];
}
