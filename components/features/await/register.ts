import '../../elements/core.js';
import { waitingHandlers } from '../../template/bindings/handler.js';
import type { HandlerRun } from '../../template/bindings/run-handler.js';
import { runWaiting } from './run.js';
import { findWaits } from './waits.js';

waitingHandlers.fill((handler) => {
  const syntax = handler.syntax!;
  const waits = findWaits(syntax);
  if (!waits.nodes.size) return handler;
  return { ...handler, evaluate: (run) => runWaiting(syntax, waits, run as HandlerRun) };
});
