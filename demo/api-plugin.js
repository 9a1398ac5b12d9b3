async function mount({ middlewares }) {
  // Imported late, so that a build needs no server.
  const shop = (await import('./checkout/server.js')).createShop();
  const office = (await import('./inspections/server.js')).createOffice();
  middlewares.use((request, response, next) => {
    if (/^\/api\/(session|orders)\b/.test(request.url)) return shop(request, response, next);
    return request.url.startsWith('/api/office/') ? office(request, response, next) : next();
  });
}

/** Serves the APIs of the checkout and the inspections on the origin of the demos. */
export const apiServers = {
  name: 'demo-apis',
  configureServer: mount,
  configurePreviewServer: mount,
};
