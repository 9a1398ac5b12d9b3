import { buffer } from 'node:stream/consumers';

/**
 * An API that honours `Idempotency-Key`. `effects` has the bodies that took effect, and `tries` every
 * request. `fault(request)` may give a status, `'before'` or `'after'` to drop the connection, or a
 * function that answers.
 */
export function createApi() {
  const answers = new Map();
  const api = {
    tries: [],
    effects: [],
    fault: () => undefined,
    async handle(request, response) {
      const bytes = await buffer(request).catch(() => undefined);
      if (!bytes) return;
      const { method, url, headers } = request;
      const isJson = /json/.test(headers['content-type']);
      const sent = {
        method,
        url,
        headers,
        at: Date.now(),
        body: isJson ? JSON.parse(bytes) : String(bytes),
      };
      api.tries.push(sent);
      // A browser repeats a request by itself if that was the first on a connection that it reused.
      response.setHeader('Connection', 'close');
      const fault = await api.fault(sent);
      if (typeof fault === 'function') return fault(response);
      if (fault === 'before') return request.socket.destroy();
      if (typeof fault === 'number') {
        return response
          .writeHead(fault)
          .end(fault === 422 ? '{"errors":{"note":["is rude"]}}' : '');
      }
      const key = headers['idempotency-key'] ?? Symbol();
      if (!answers.has(key)) answers.set(key, api.effects.push(sent.body));
      if (fault === 'after') return request.socket.destroy();
      response.end(JSON.stringify({ number: answers.get(key) }));
    },
  };
  return api;
}
