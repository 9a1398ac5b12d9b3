import '../plugins/register.js';
import {
  exportState,
  importState,
  type ExportOptions,
  type ImportSource,
} from '../../../src/index.js';
import { defineFeature, StateError, type MarkupFunction } from '../../plugin.js';
import { saveFile } from './save-file.js';

type BackupTask = (argument: unknown, options: ExportOptions, element: Element) => Promise<unknown>;

/** A handler function on the element's store, whose second argument lists keys. */
function onStore(task: BackupTask): MarkupFunction {
  return {
    handlerOnly: true,
    call(context, argument: unknown, keys?: string[]) {
      const done = task(argument, { store: context.store, keys }, context.element);
      context.waitFor(done);
      return done;
    },
  };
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

defineFeature({
  name: 'backup',
  functions: { download: onStore(download), restore: onStore(restore) },
});
