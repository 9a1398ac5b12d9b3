/** The least that `createSyncServer({ storage })` needs. `logs` maps a name to its entries. */
export function memoryStorage(logs = new Map()) {
  const endOf = (name) => logs.get(name)?.at(-1).sequence ?? 0;
  return {
    async read(name, after) {
      const entries = (logs.get(name) ?? []).filter(({ sequence }) => sequence > after);
      return { end: endOf(name), entries };
    },
    async append(name, entry, previous) {
      if (endOf(name) !== previous) throw new Error('Someone else has changed the log.');
      logs.get(name).push({ ...entry, at: new Date() });
    },
    async replace(name, entry) {
      logs.set(name, [{ ...entry, at: new Date() }]);
    },
    async remove(name) {
      logs.delete(name);
    },
    async list(prefix) {
      return [...logs]
        .filter(([name]) => name.startsWith(prefix))
        .map(([name, entries]) => ({
          name,
          size: entries.reduce((sum, { data }) => sum + data.length, 0),
          changedAt: entries.at(-1).at,
        }));
    },
    async check() {},
    async close() {},
  };
}
