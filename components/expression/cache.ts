/** A cache that is emptied when it is full, which bounds its memory with no bookkeeping. */
export function boundedCache<T>(size: number): (id: string, make: () => T) => T {
  const cache = new Map<string, T>();
  return (id, make) => {
    if (cache.has(id)) return cache.get(id)!;
    if (cache.size >= size) cache.clear();
    return cache.set(id, make()).get(id)!;
  };
}
