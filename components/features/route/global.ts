// The single file for a second script tag. It takes what it can from the global of the first.
import type { syncUrl } from '../../../src/index.js';
import type { defineFeature } from '../../plugin.js';
import { routes } from './routing.js';

type Page = { Statekeep?: { syncUrl?: typeof syncUrl; defineFeature?: typeof defineFeature } };

/** Says whether the main file has loaded. */
function define(): boolean {
  const { syncUrl, defineFeature } = (globalThis as Page).Statekeep ?? {};
  if (!syncUrl || !defineFeature) return false;
  defineFeature(routes(syncUrl));
  document.removeEventListener('load', define, true);
  return true;
}

function defineOrReport(): void {
  if (define()) return;
  const remedy =
    "Load statekeep.global.js of this release too, or import 'statekeep/elements/route'.";
  console.error(
    `statekeep-route.global.js has found no Statekeep.defineFeature and syncUrl. ${remedy}`,
  );
}

if (globalThis.document && !define()) {
  // The `load` of each later script passes the document, and that of the page comes last.
  document.addEventListener('load', define, true);
  if (document.readyState === 'complete') defineOrReport();
  else addEventListener('load', defineOrReport);
}
