import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as rules from './rules.js';

/** Mounts a sync server with the team's rules at `/teams`, on the demos' own HTTP server. */
export function teamServer(root, dir = join(root, 'node_modules/.cache/statekeep/demo-teams')) {
  async function mount({ httpServer }) {
    // An application imports 'statekeep-server'. Building the demos must not need that package.
    const { createSyncServer } = await import(
      pathToFileURL(join(root, 'server/dist/index.js')).href
    );
    const open = (folder) => createSyncServer({ ...rules, dir: folder, path: '/teams' });
    // Another run of the demos may have the folder.
    const teams = await open(dir).catch(() =>
      open(mkdtempSync(join(tmpdir(), 'statekeep-teams-'))),
    );
    httpServer.on('upgrade', (request, socket, head) => {
      if (request.url.startsWith('/teams/')) teams.handleUpgrade(request, socket, head);
    });
    httpServer.on('close', () => teams.close());
  }
  return { name: 'statekeep-team-server', configureServer: mount, configurePreviewServer: mount };
}
