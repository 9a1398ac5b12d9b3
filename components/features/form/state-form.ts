import type { PropertyValues } from '@lit/reactive-element';
import { afterRender } from '../../reactivity/queue.js';
import { connect } from './connect.js';
import { FormController } from './controller.js';
import { makeForm } from './find.js';
import { StateFormBase } from './state-form-base.js';
import { Submitter, type Saved } from './submit.js';

/**
 * Ties a form to the store. Field names are paths below `key`.
 *
 * @tag state-form
 * @attr {boolean} dirty - Set by the element while it holds edits that are not stored.
 * @attr {boolean} submitting - Set by the element while a submit is under way.
 * @fires state-submit - Before anything is stored or sent. Cancelable; `detail.data` may be changed.
 * @fires state-saved - A submit has succeeded. `detail` is `{ key, data }`.
 * @fires state-error - A submit has failed or did not pass the schema. `detail` is the error.
 */
export class StateForm extends StateFormBase {
  /** The form that the element has put around its children, if the author wrote none. */
  #ownForm: HTMLFormElement | undefined;
  #connection: AbortController | undefined;
  #sync: (() => void) | undefined;
  readonly #controller = new FormController(this);
  readonly #submitter = new Submitter(this.#controller);

  protected override prepare(): void {
    this.#ownForm = makeForm(this) ?? this.#ownForm;
  }

  protected override start(): void {
    // A copy of a form has the attribute, but not the submit.
    this.toggleAttribute('submitting', this.#submitter.isRunning);
    const { signal } = (this.#connection = new AbortController());
    this.watch(
      (this.#sync = connect(this.#controller, this.#submitter, () => this.#ownForm, signal)),
    );
  }

  protected override morphed(visited: (node: Node) => boolean): void {
    this.toggleAttribute('submitting', this.#submitter.isRunning);
    const recallEdits = this.#controller.recover(visited);
    afterRender(() => {
      this.#sync?.();
      recallEdits?.();
    });
  }

  protected override updated(changed: PropertyValues): void {
    super.updated(changed);
    if (changed.has('action') || changed.has('live')) afterRender(() => this.#sync?.());
  }

  protected override stop(): void {
    this.#connection?.abort();
    this.#sync = undefined;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'state-form': StateForm;
  }
  interface HTMLElementEventMap {
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a form's value has no known type
    'state-submit': CustomEvent<{ data: any }>;
    'state-saved': CustomEvent<Saved>;
  }
}
