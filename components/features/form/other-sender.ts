import { Slot } from '../../template/slot.js';

/** A submit event that is being dispatched. */
export interface SubmitInFlight {
  readonly event: SubmitEvent;
  readonly form: HTMLFormElement;
  readonly isCancelled: boolean;
  /** Set by another sender that holds its request back. It is called once the value is stored. */
  release: (() => void) | undefined;
}

/** Another library that sends forms, whether or not their submit's default is prevented. */
export interface OtherSender {
  /** Whether the form itself asks that library to send it. */
  sends(form: HTMLFormElement): boolean;
  /** Holds back that library's requests for the submit that `current` gives, until `signal` aborts. */
  intercept(element: Element, current: () => SubmitInFlight | undefined, signal: AbortSignal): void;
}

export const otherSender = new Slot<OtherSender>('htmx', 'A form that another library sends');
