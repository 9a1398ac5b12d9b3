export { actions, type Actions } from './actions.js';
export type { ImportSource } from './backup/open.js';
export { derive } from './derive.js';
export { effect } from './effect.js';
export { exportState, type ExportOptions } from './backup/export-state.js';
export { importState, type ImportOptions } from './backup/import-state.js';
export { machine, type Machine, type MachineOptions } from './machine.js';
export type { StoreOption } from '../plugin.js';
export { proxy } from './proxy.js';
export {
  request,
  type RequestOptions,
  type RequestSource,
  type RunningRequest,
} from './request/request.js';
export type { Route } from './route.js';
export type { Get } from './dependencies.js';
export { syncUrl, type SyncUrlOptions } from './sync-url.js';
export { undoable, type UndoHistory, type UndoOptions } from './undoable.js';
export { validate, type StandardSchema } from './validate/validate.js';
export type { RequestError } from './request/failure.js';
