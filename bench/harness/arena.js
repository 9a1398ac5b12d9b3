import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { launchProfile } from '../../test/e2e/support/browser.js';
import { serve } from '../../test/e2e/support/server.js';
import { cleanUp, startServer } from '../../test/e2e/sync/server.js';
import { findChromium } from '../../test/support/chromium.js';
import { BENCH, bundle } from './bundle.js';

/** Where raw results, CPU profiles and the browser's profile go. Git ignores it. */
export const OUTPUT = join(BENCH, 'output');

const PAGE = `<!doctype html><html lang="en"><style>
  table { width: 100%; border-collapse: collapse; font: 14px sans-serif }
  td { padding: 8px; border-top: 1px solid #ddd }
  .danger { background: #fdd }
  .box { height: 600px; overflow: auto }
  .record { width: 100%; padding: 6px 0 }
  .remove span::before { content: 'x' }
</style><script type="module" src="/index.js"></script>`;

/** Cross-origin isolation makes the page's clock exact to 5 µs instead of 100. */
const isolatedPage = (_request, response) =>
  response
    .writeHead(200, {
      'Content-Type': 'text/html; charset=utf-8',
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    })
    .end(PAGE);

let syncServer;

/** Answers with the address of a sync server, which starts when a case first needs it. */
const syncAddress = async (_request, response) =>
  response.end((await (syncServer ??= startServer())).url);

async function serveContestants(fromSource, folder) {
  const entry = { entryPoints: ['page/index.js'], splitting: true };
  return serve({
    ...(await bundle(entry, fromSource, folder)),
    '/index.html': isolatedPage,
    '/sync-server': syncAddress,
  });
}

/**
 * Serves the contestants and starts Chromium on a new profile. With `otherFolder`, a second
 * address serves them with the build of Statekeep in that folder.
 */
export async function openArena(fromSource, otherFolder) {
  const server = await serveContestants(fromSource);
  const other = otherFolder && (await serveContestants(false, otherFolder));

  // Not the system's temporary folder, which may be held in memory.
  mkdirSync(OUTPUT, { recursive: true });
  const folder = mkdtempSync(join(OUTPUT, 'browser-'));
  const { args } = await findChromium();
  const context = await launchProfile(folder, {
    args: [...args, '--js-flags=--expose-gc', '--enable-precise-memory-info'],
  });

  return {
    context,
    url: server.url,
    otherUrl: other?.url,
    async close() {
      await context.close();
      await server.close();
      await cleanUp();
      await other?.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
