export { createSyncServer } from './server.js';
export type { LogEntry, LogInfo, Logs, LogTail, SyncStorage } from './storage/storage.js';
export type {
  Access,
  AuthResult,
  Health,
  OpenOptions,
  RecordChange,
  Room,
  RoomInfo,
  SeedRequest,
  StoredChange,
  SyncServer,
  SyncServerOptions,
} from './types.js';
