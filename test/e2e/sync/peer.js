import { HocuspocusProvider, HocuspocusProviderWebsocket } from '@hocuspocus/provider';
import { createRequire } from 'node:module';
import * as Y from 'yjs';
import { until } from '../../support/until.js';
import { COMMAND, defer } from './server.js';

/** Node 20 has no WebSocket of its own. */
export const WebSocket = createRequire(COMMAND)('ws');

/** A client of plain Yjs, which follows none of the library's rules. */
export function connectPeer(server, { room = 'room', name = `${room}#1#todos#1`, token } = {}) {
  const doc = new Y.Doc();
  const socket = new HocuspocusProviderWebsocket({
    url: `${server.url}/${room}`,
    WebSocketPolyfill: WebSocket,
    delay: 50,
    minDelay: 50,
    maxDelay: 200,
    onDisconnect: ({ event }) => peer.closeCodes.push(event.code),
  });
  const provider = new HocuspocusProvider({
    websocketProvider: socket,
    name,
    token,
    document: doc,
    onAuthenticationFailed: ({ reason }) => (peer.refusal = reason),
  });
  provider.attach();
  const peer = {
    doc,
    provider,
    cells: doc.getMap('values'),
    closeCodes: [],
    refusal: undefined,
    async settled() {
      await until(() => provider.synced && !provider.hasUnsyncedChanges);
      return peer;
    },
    close() {
      provider.destroy();
      // `ws` reports the closing of a socket that is still opening as an error.
      socket.webSocket?.on('error', () => {});
      socket.destroy();
    },
  };
  defer(peer.close);
  return peer;
}
