export * from './addons/index.js';
export { StateError, type ErrorCode, type SchemaIssue } from './errors.js';
export type { Path, Segment } from './path/segments.js';
export type { PathIn, ValueAt } from './path/types.js';
export type { PersistOptions } from './store/persist-options.js';
export * from './api/default-store.js';
export { createStore, getStore } from './api/registry.js';
export type { StateSchema, TypeOptions, Store, TypedHandle, TypedStore } from './api/typed.js';
export type {
  AnyStore,
  Change,
  Handle,
  Notice,
  Origin,
  Predicate,
  Stats,
  Status,
  StoreOptions,
  SubOptions,
  Unsubscribe,
  Updater,
  WriteResult,
} from './store/types.js';
export type { ListEdit, Patch } from './tree/patch.js';
