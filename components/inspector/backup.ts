import { exportState, importState } from '../../src/addons/index.js';
import type { AnyStore } from '../../src/store/types.js';
import { count } from './summary.js';
import { button, make } from './dom.js';

/** Milliseconds until the file's URL is revoked. Any browser has begun the download by then. */
const URL_LIFE = 60_000;

/** The controls that export and import. `run` shows the outcome of a task. */
export function backupControls(
  store: AnyStore,
  run: (task: () => Promise<string | void>) => void,
): HTMLElement[] {
  async function download(): Promise<void> {
    const href = URL.createObjectURL(await exportState({ store }));
    make('a', { href, download: `${store.name ?? 'state'}.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), URL_LIFE);
  }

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
