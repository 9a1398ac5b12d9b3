/** One piece of a log. The server checks its bytes itself. */
export interface LogEntry {
  /** A whole number below 2^53. It rises from entry to entry, and leaves gaps. */
  readonly sequence: number;
  readonly data: Uint8Array;
}

export interface LogTail {
  /** The sequence of the log's last entry, or 0 if there is no such log. */
  readonly end: number;
  readonly entries: readonly LogEntry[];
}

export interface LogInfo {
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  readonly changedAt: Date;
}

/** A document that a server of the first release has stored, as one Yjs update. */
export interface OlderDocument {
  readonly name: string;
  readonly data: Uint8Array;
}

/**
 * Named logs. A write resolves only once it would outlast a power cut, and after a crash it has
 * happened wholly or not at all.
 */
export interface Logs {
  /** Gives the entries whose sequence is above `after`, in order. */
  read(name: string, after: number): Promise<LogTail>;
  /** Adds an entry. It must reject unless the log ends with the sequence `previous`. */
  append(name: string, entry: LogEntry, previous: number): Promise<void>;
  /** Makes this the log's only entry. The log need not exist. */
  replace(name: string, entry: LogEntry): Promise<void>;
  /** Deletes the log, if it exists. */
  remove(name: string): Promise<void>;
  /** The logs whose name starts with `prefix`. */
  list(prefix: string): Promise<LogInfo[]>;
  /** Only for the storages that the first release had. */
  readonly older?: {
    /** Finds documents named `<log>#<version>`. Where it cannot list them, it tries `versions`. */
    find(log: string, versions: readonly number[]): Promise<OlderDocument[]>;
    /** Deletes a document, unless it has changed since it was found. */
    remove(document: OlderDocument): Promise<void>;
    list?(prefix: string): Promise<LogInfo[]>;
  };
}

/** Where a server keeps its rooms. */
export interface SyncStorage extends Logs {
  /** Rejects if a write would fail at present. */
  check(): Promise<void>;
  close(): Promise<void>;
  /** Only for a storage that several instances use at once. */
  readonly shared?: {
    /** Runs `work` while no other instance runs any for this name. Resolves once its writes last. */
    lock(name: string, work: (logs: Logs) => Promise<void>): Promise<void>;
    /** The `end` of each of these logs. */
    ends(names: readonly string[]): Promise<number[]>;
  };
}
