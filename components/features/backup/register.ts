import '../../elements/object.js';
import { exportState, type ExportOptions } from '../../../src/addons/backup/export-state.js';
import { importState } from '../../../src/addons/backup/import-state.js';
import type { ImportSource } from '../../../src/addons/backup/open.js';
import { StateError } from '../../../src/errors.js';
import type { Callee } from '../../interop.js';
import { trackPending } from '../../reactivity/pending.js';
import { inHandler } from '../../template/functions/built-in.js';
import { register } from '../../template/registry.js';
import { saveFile } from './save-file.js';

type BackupTask = (argument: unknown, options: ExportOptions, element: Element) => Promise<unknown>;

/** A handler function on the element's store, whose second argument lists keys. */
function onStore(name: string, task: BackupTask): Callee {
  return inHandler(name, ([argument, keys], { scope, element }) => {
    const done = task(argument, { store: scope.host.store, keys: keys as string[] }, element);
    trackPending(done);
    return done;
  });
}

const download: BackupTask = async (name, options) => {
  if (typeof name !== 'string' || !name) {
    throw new StateError('value', "download() needs a file name, as in download('backup.json').");
  }
  saveFile(await exportState(options), name);
};

const restore: BackupTask = async (file, options, element) => {
  // A file picker that was cancelled gives no file.
  if (file == null) return;
  // The picker is emptied, or choosing the same file again would fire no `change`.
  const picker = element as HTMLInputElement;
  if (picker.files?.[0] === file) picker.value = '';
  return importState(file as ImportSource, options);
};

register({
  functions: { download: onStore('download', download), restore: onStore('restore', restore) },
});
