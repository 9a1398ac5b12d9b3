import { Slot } from '../../template/slot.js';
import type { FormController } from './controller.js';
import type { Accepted } from './store-submit.js';
import type { Submit } from './submit-button.js';

/* The ways of delivering a submit that a lean build may leave out. */

/** A submit that has succeeded. */
export interface Delivered {
  key: string;
  data: unknown;
  /** The page that `follow` leads to. */
  nextPage?: string | undefined;
}

/** For `url`. It takes what it needs of a submit at once, and gives the function that sends it. */
export const sending = new Slot<
  (controller: FormController, submit: Submit) => (accepted: Accepted) => Promise<Delivered>
>('form-send', 'url');

/** For a `<form>` with an `action`, which the browser sends once the value is on disk. */
export const handOvers = new Slot<{
  /** Stops a submit event at its form, and gives the function that carries it on. */
  pause(event: Event, submit: Submit): () => void;
  /** Whether `event` only carries on a submit that has been stored. */
  isHandedOver(event: Event): boolean;
  storeFirst(
    controller: FormController,
    accepted: Accepted,
    handOver: () => void,
  ): Promise<Delivered>;
}>('form-action', 'A <form> with an action');
