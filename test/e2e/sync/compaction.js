/**
 * Compacts a room as the server does by itself, which keeps the earlier sealed copies. An operator's
 * compaction deletes those, so they are put back. `server` is one that runs in this process.
 */
export async function compactKeepingCopies(server, room = 'room') {
  const before = new Map(server.logs);
  const { afterWrite } = server;
  server.afterWrite = (method, name) => {
    if (method === 'remove' && before.has(name)) server.logs.set(name, before.get(name));
  };
  await server.compact(room);
  server.afterWrite = afterWrite;
}
