import '../plugins/register.js';
import {
  createStore,
  exportState,
  importState,
  type ImportOptions,
  type ImportSource,
} from '../../../src/index.js';
import { defineFeature, StateError, type MarkupFunction } from '../../plugin.js';
import { saveFile } from './save-file.js';

interface RestoreOptions extends ImportOptions {
  /** A question for the user, which is asked once the file has turned out to be a backup. */
  confirm?: string;
}

type BackupTask = (
  argument: unknown,
  options: RestoreOptions,
  element: Element,
) => Promise<unknown>;

/** A handler function on the element's store, whose second argument lists keys. */
function onStore(task: BackupTask): MarkupFunction {
  return {
    handlerOnly: true,
    call(context, argument: unknown, keys?: string[], options?: RestoreOptions) {
      const done = task(
        argument,
        { ...options, store: context.store, keys: keys ?? undefined },
        context.element,
      );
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
  const checked = { ...options, plain: options.plain === false ? false : 'alike' } as const;
  if (options.confirm) {
    await importState(file as ImportSource, { ...checked, store: createStore() });
    if (!confirm(options.confirm)) return;
  }
  return importState(file as ImportSource, checked);
};

defineFeature({
  name: 'backup',
  functions: { download: onStore(download), restore: onStore(restore) },
});
