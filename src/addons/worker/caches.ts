// What a page and the worker agree on.

export const PAGES = 'statekeep-pages';
export const ASSETS = 'statekeep-assets';

/** What a page tells the worker after a visit that the worker has not seen. */
export interface Visit {
  type: 'statekeep-visit';
  page: string;
  assets: string[];
}

export async function dropCaches(): Promise<void> {
  await Promise.all([PAGES, ASSETS].map((name) => globalThis.caches?.delete(name)));
}
