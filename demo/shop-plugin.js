async function mount({ middlewares }) {
  // Imported late, so that a build needs no server.
  const { createShop } = await import('./checkout/server.js');
  const shop = createShop();
  middlewares.use((request, response, next) =>
    /^\/api\/(session|orders)\b/.test(request.url) ? shop(request, response, next) : next(),
  );
}

/** Serves the checkout demo's shop on the origin of the demos. */
export const shopServer = {
  name: 'checkout-shop',
  configureServer: mount,
  configurePreviewServer: mount,
};
