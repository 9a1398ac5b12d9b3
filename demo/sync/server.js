import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/**
 * Mounts a sync server at `/rooms` on the demos' own HTTP server. `PUT /lines/NAME/off` cuts the
 * sockets of one device and refuses new ones, as a lost network would, until `PUT /lines/NAME/on`.
 * A page names its lines after its visitor, so that nobody cuts another's.
 */
export function syncServer(root, dir = join(root, 'node_modules/.cache/statekeep/demo-rooms')) {
  async function mount({ httpServer, middlewares }) {
    // An application imports 'statekeep-server'. Building the demos must not need that package.
    const { createSyncServer } = await import(
      pathToFileURL(join(root, 'server/dist/index.js')).href
    );
    const start = (folder) => createSyncServer({ dir: folder, path: '/rooms' });
    // A folder takes one server, so a second run of the demos starts with empty rooms.
    const rooms = await start(dir).catch((error) =>
      /Another server/.test(error.message)
        ? start(mkdtempSync(join(tmpdir(), 'statekeep-demo-')))
        : Promise.reject(error),
    );
    const offline = new Set();
    const sockets = new Map();

    httpServer.on('upgrade', (request, socket, head) => {
      if (!request.url.startsWith('/rooms/')) return;
      const device = new URLSearchParams(request.url.split('?')[1]).get('device');
      if (offline.has(device)) return socket.destroy();
      sockets.set(socket, device);
      socket.on('close', () => sockets.delete(socket));
      rooms.handleUpgrade(request, socket, head);
    });
    httpServer.on('close', () => rooms.close());

    middlewares.use((request, response, next) => {
      const [, device, state] = /^\/lines\/([\w-]+)\/(on|off)$/.exec(request.url) ?? [];
      if (!device || request.method !== 'PUT') return next();
      offline[state === 'off' ? 'add' : 'delete'](device);
      for (const [socket, owner] of sockets) if (offline.has(owner)) socket.destroy();
      response.writeHead(204).end();
    });
  }
  return { name: 'statekeep-sync-server', configureServer: mount, configurePreviewServer: mount };
}
