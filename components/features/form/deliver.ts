import { StateError } from '../../../src/errors.js';
import { readAnswer } from '../../../src/http/fetch.js';
import type { Address } from '../../interop.js';
import { formatPath } from '../../../src/path/format.js';
import type { FormController } from './controller.js';
import type { Destination } from './destination.js';
import { showServerIssues } from './failure.js';
import type { Payload } from './payload.js';
import { store, storeAndRestart, type Accepted } from './store-submit.js';
import { pageToFollow, sendForm } from './transport.js';

/** A submit that has succeeded. */
export interface Delivered {
  key: string;
  data: unknown;
  /** The page that `follow` leads to. */
  nextPage?: string | undefined;
}

/** Stores a submit and sends it to its `url`. The answer goes to `result`. */
export async function storeAndSend(
  controller: FormController,
  accepted: Accepted,
  destination: Destination,
  payload: Payload,
  result: Address | undefined,
): Promise<Delivered> {
  const { element } = controller;
  const { address, key, form } = accepted;
  const save = (): Promise<unknown> => storeAndRestart(controller, accepted);
  const answered = sendForm(element, destination, payload, key);
  const saved = element.requireok || !address ? answered.then(save) : save();
  // The next submit waits for both the save and the answer, even where one has failed.
  const [, answer] = await Promise.allSettled([saved, answered]);
  if (answer.status === 'rejected') throw await showServerIssues(controller, form, answer.reason);
  const data = await saved;
  const response = answer.value;
  const nextPage = pageToFollow(element, response);
  const isPage = nextPage && !/json/i.test(response.headers.get('Content-Type') ?? '');
  if (result && !isPage) {
    const json = await readAnswer(response, formatPath(result.path));
    if (json !== undefined) await result.store.write(result.path, json);
  }
  return { key, data, nextPage };
}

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
    let saved;
    try {
      saved = await store(controller, accepted);
      // A live form has nothing left to write, but its draft may still be on its way.
      await accepted.address?.store.flush();
    } catch (error) {
      // A full disk must not keep a form from its server for good.
      if (isRepeatedDiskFault(controller, error)) await handOverLater();
      throw error;
    }
    failedOnDisk.delete(controller);
    await handOverLater();
    return saved;
  });
  controller.afterSave(accepted.typed);
  return { key: accepted.key, data };
}
