import { exportState, importState } from '../../src/addons/index.js';
import type { AnyStore } from '../../src/store/types.js';
import { saveFile } from '../features/backup/save-file.js';
import { button, make } from './dom.js';
import { count } from './summary.js';

/** The controls that export and import. `run` shows the outcome of a task. */
export function backupControls(
  store: AnyStore,
  run: (task: () => Promise<string | void>) => void,
): HTMLElement[] {
  const download = async (): Promise<void> =>
    saveFile(await exportState({ store }), `${store.name ?? 'state'}.json`);

  const picker = make('input', { type: 'file', accept: '.json,application/json', hidden: '' });
  picker.addEventListener('change', () => {
    const file = picker.files?.[0];
    // The input is emptied, so that choosing the same file again is a change too.
    picker.value = '';
    if (!file) return;
    run(async () => `Imported ${count((await importState(file, { store })).length, 'key')}.`);
  });

  return [button('Export', () => run(download)), button('Import', () => picker.click()), picker];
}
