// The single file for a second script tag. It brings no store, and works on those of the first.
import { registerWorker, removeWorker } from '../../../src/offline.js';
import { StateError } from '../../plugin.js';
import { configureOutbox, createOutboxes, retry, startOffline, type Host } from './feature.js';
import { followScriptTag } from './script-tag.js';

const LIBRARY = Symbol.for('statekeep.library');
const page = globalThis as { Statekeep?: object; [LIBRARY]?: Host };

function host(): Host {
  if (page[LIBRARY]) return page[LIBRARY];
  const remedy = 'Load statekeep.global.js or statekeep.js of the same release too.';
  throw new StateError('request', `The offline feature has found no store. ${remedy}`);
}

const isFirst = createOutboxes({
  hooksOf: (store) => host().hooksOf(store),
  resolveStore: (name) => host().resolveStore(name),
});
if (isFirst && page[LIBRARY]) startOffline(host());
// The main file may come later, as a module does.
else if (isFirst) globalThis.addEventListener?.('DOMContentLoaded', () => startOffline(host()));
page.Statekeep = { ...page.Statekeep, configureOutbox, registerWorker, removeWorker, retry };
followScriptTag();
