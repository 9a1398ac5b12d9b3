import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { STRICT_POLICY } from '../../../demo/vite.config.js';

export { STRICT_POLICY };

const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.svg': 'image/svg+xml',
};

/**
 * Serves `routes` on loopback. A route is a file's content, or a `(request, response)` handler.
 * With `strict`, every answer carries the strict Content Security Policy.
 */
export async function serve(routes, { strict = false } = {}) {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const address = pathname.endsWith('/') ? `${pathname}index.html` : pathname;
    const route = routes[address];
    if (strict) response.setHeader('Content-Security-Policy', STRICT_POLICY);
    if (typeof route === 'function') return route(request, response);
    if (route === undefined)
      return response.writeHead(address === '/favicon.ico' ? 204 : 404).end();
    response.writeHead(200, { 'Content-Type': TYPES[extname(address)] ?? 'text/plain' }).end(route);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
