import { decodeValue, isPlainObject, readJson, StateError, toStateError } from '../../plugin.js';
import { FORMAT, FORMAT_VERSION, MAX_BYTES, tooLarge, type BackupEntry } from './format.js';

/** A backup, or a bare object of keys: as a file, as its bytes or text, or already parsed. */
export type ImportSource = Blob | string | ArrayBuffer | Uint8Array | object;

interface OpenedBackup {
  /** Whether it was any JSON object, and not in the format of backups. */
  isBare: boolean;
  entries: [key: string, BackupEntry][];
}

const REMEDY = 'Choose a file that exportState() made, or a JSON object of keys';

function refuse(problem: string, path?: string): never {
  throw new StateError('import', `The backup ${problem}. ${REMEDY}.`, { path });
}

function isVersion(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) > 0;
}

/** Unlike `instanceof`, this also knows what another frame has made. */
function isOfType(value: unknown, ...types: string[]): boolean {
  return types.includes((value as Blob | null)?.[Symbol.toStringTag as never] ?? '');
}

function checkSize(bytes: number): void {
  if (bytes > MAX_BYTES) throw tooLarge();
}

async function parse(source: unknown): Promise<unknown> {
  if (isOfType(source, 'Blob', 'File')) {
    const blob = source as Blob;
    checkSize(blob.size);
    source = await blob.arrayBuffer().catch((cause: unknown) => {
      throw toStateError(cause, 'import', 'The backup cannot be opened');
    });
  }
  if (isOfType(source, 'ArrayBuffer')) source = new Uint8Array(source as ArrayBuffer);
  else if (ArrayBuffer.isView(source)) {
    source = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) return source;
  checkSize(source.length);
  // A character of text takes up to three bytes.
  if (typeof source === 'string' && source.length > MAX_BYTES / 3)
    checkSize(new Blob([source]).size);
  return readJson(source, { what: 'The backup', code: 'import' });
}

function readEntry(key: string, entry: unknown): BackupEntry {
  if (!isPlainObject(entry) || !('value' in entry)) refuse(`has no value for "${key}"`, key);
  const { version, scope } = entry;
  if (version !== undefined && !isVersion(version)) {
    refuse(`gives "${key}" the version ${JSON.stringify(version)}, not a number from 1`, key);
  }
  return {
    version,
    scope: scope === 'tab' ? scope : undefined,
    value: decodeValue(entry.value, key, 'backup'),
  };
}

/** Reads and checks the whole of `source`, and gives its keys. It changes nothing. */
export async function openBackup(source: ImportSource): Promise<OpenedBackup> {
  const data = await parse(source);
  if (!isPlainObject(data)) {
    refuse(`is ${Array.isArray(data) ? 'a list' : data == null ? 'empty' : 'a single value'}`);
  }
  const { format, formatVersion, keys } = data;
  if (format !== FORMAT) {
    if (formatVersion !== undefined) refuse('was made by another program');
    return { isBare: true, entries: Object.entries(data).map(([key, value]) => [key, { value }]) };
  }
  if (!isVersion(formatVersion)) refuse('has no valid "formatVersion"');
  if (formatVersion > FORMAT_VERSION) {
    const message = `The backup is in format ${formatVersion}, and this page reads format ${FORMAT_VERSION}. Update Statekeep.`;
    throw new StateError('version', message);
  }
  if (!isPlainObject(keys)) refuse('has no "keys"');
  return {
    isBare: false,
    entries: Object.entries(keys).map(([key, entry]) => [key, readEntry(key, entry)]),
  };
}
