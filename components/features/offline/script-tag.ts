import { registerWorker, removeWorker } from '../../../src/offline.js';
import { configureOutbox } from './feature.js';

/** Carries out `data-user` and `data-worker` of the classic script that is running. */
export function followScriptTag(): void {
  const { user, worker } = globalThis.document?.currentScript?.dataset ?? {};
  if (user) configureOutbox({ user });
  if (!worker) return;
  // The page works without the worker, so a failure is only a warning.
  (worker === 'none' ? removeWorker() : registerWorker(worker)).catch(console.warn);
}
