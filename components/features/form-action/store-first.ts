import { StateError } from '../../../src/errors.js';
import type { FormController } from '../form/controller.js';
import type { Delivered } from '../form/delivery-slots.js';
import { store, type Accepted } from '../form/store-submit.js';

/** The forms whose last submit the disk did not take. */
const failedOnDisk = new WeakSet<FormController>();

/** Whether this is a disk fault that the visitor has been shown, and has submitted again despite. */
function isRepeatedDiskFault(controller: FormController, error: unknown): boolean {
  const wasShown = failedOnDisk.delete(controller);
  if (!(error instanceof StateError && /^(quota|storage)$/.test(error.code))) return false;
  failedOnDisk.add(controller);
  return wasShown;
}

/** Stores a submit, waits until it is on disk, and lets the browser send the form. */
export async function storeAndHandOver(
  controller: FormController,
  accepted: Accepted,
  handOver: () => void,
): Promise<Delivered> {
  const handOverLater = (): Promise<void> =>
    new Promise((resolve) => setTimeout(resolve)).then(handOver);
  const data = await controller.keepingFields(async () => {
    let stored;
    try {
      stored = await store(controller, accepted);
      // A live form has nothing left to write, but its edits may still be on their way.
      await accepted.address?.store.flush();
    } catch (error) {
      // A full disk must not keep a form from its server for good.
      if (isRepeatedDiskFault(controller, error)) await handOverLater();
      throw error;
    }
    failedOnDisk.delete(controller);
    await handOverLater();
    return stored;
  });
  controller.restart(accepted.typed);
  return { key: accepted.key, data };
}
