import type { PropertyValues } from '@lit/reactive-element';
import { connect } from './connect.js';
import { FormController } from './controller.js';
import { makeForm } from './find.js';
import type { StandardSchema } from './schema.js';
import type { Saved } from './submit.js';
import { afterRender } from '../../reactivity/queue.js';
import { BaseElement } from '../../elements/base-element.js';

/**
 * Ties a form to the store. Field names are paths below `key`.
 *
 * @tag state-form
 * @attr {'merge' | 'set' | 'add'} action - What a submit does: writes the fields and keeps the others (the default), replaces the value, or appends an item.
 * @attr {boolean} live - Stores every edit straight away, with no submit.
 * @attr {string} url - Also sends the data to this address.
 * @attr {string} method - The HTTP method for `url`: POST unless given.
 * @attr {boolean} requireok - Holds the value back until `url` has accepted it.
 * @attr {string} result - The path that receives the JSON answer.
 * @attr {number} timeout - Milliseconds to wait for the answer: 30,000 unless given, or no limit with files.
 * @attr {boolean} dirty - Set by the element while it holds edits that are not stored.
 * @attr {boolean} submitting - Set by the element while a submit is under way.
 * @fires state-submit - Before anything is stored or sent. Cancelable; `detail.data` may be changed.
 * @fires state-saved - A submit has succeeded. `detail` is `{ key, data }`.
 * @fires state-error - A submit has failed or did not pass the schema. `detail` is the error.
 */
export class StateForm extends BaseElement {
  static override properties = {
    action: {},
    live: { type: Boolean },
    url: {},
    method: {},
    requireok: { type: Boolean },
    result: {},
    timeout: { type: Number },
    schema: { attribute: false },
  };

  /** What a submit does with the stored value. */
  action: 'merge' | 'set' | 'add' = 'merge';
  /** Whether each field is stored as it is edited. */
  live = false;
  /** The address that a submit is also sent to. */
  declare url: string | undefined;
  /** The HTTP method for `url`. */
  declare method: string | undefined;
  /** Whether a submit is stored only after a 2xx answer. */
  requireok = false;
  /** The path that receives the JSON answer. */
  declare result: string | undefined;
  /** How many milliseconds to wait for the answer; 0 is no limit. */
  declare timeout: number | undefined;
  /** A Standard Schema that checks each submit. Its output is what is stored and sent. */
  declare schema: StandardSchema | undefined;

  #made: HTMLFormElement | undefined;
  #connection: AbortController | undefined;
  #sync: (() => void) | undefined;
  readonly #controller = new FormController({
    element: this,
    target: () => this.locate(),
    result: () => (this.result ? this.locate(this.result) : undefined),
    restored: () => this.restored,
    report: (error) => this.report(error),
  });

  /** Whether the form holds edits that are not stored. */
  get dirty(): boolean {
    return this.hasAttribute('dirty');
  }

  /** Whether a submit is under way. */
  get submitting(): boolean {
    return this.hasAttribute('submitting');
  }

  protected override prepare(): void {
    this.#made = makeForm(this);
  }

  protected override start(): void {
    const { signal } = (this.#connection = new AbortController());
    this.watch((this.#sync = connect(this.#controller, this.#made, signal)));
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
