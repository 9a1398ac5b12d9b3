import { BaseElement } from '../../elements/base-element.js';
import type { Address } from '../../interop.js';
import type { StandardSchema } from './schema.js';

/** The properties of `<state-form>`, which the other modules of this folder read. */
export abstract class StateFormBase extends BaseElement {
  static override properties = {
    action: {},
    live: { type: Boolean },
    url: {},
    send: {},
    method: {},
    enctype: {},
    headers: {},
    follow: { type: Boolean },
    requireok: { type: Boolean },
    result: {},
    timeout: { type: Number },
    schema: { attribute: false },
  };

  /** Whether a submit merges the fields into the value, replaces it, or appends an item. */
  action: 'merge' | 'set' | 'add' = 'merge';
  /** Whether each field is stored as it is edited. */
  live = false;
  /** The address that a submit is also sent to. */
  declare url: string | undefined;
  /** With `value`, a submit checks and sends the whole stored value, and not only the fields that show. */
  declare send: 'value' | undefined;
  /** The HTTP method for `url`: POST unless given. */
  declare method: string | undefined;
  /** Sends HTML's own entries to `url` in this encoding, in place of JSON. */
  declare enctype: string | undefined;
  /** Extra request headers, as JSON; the property also takes an object. */
  declare headers: string | Record<string, string> | undefined;
  /** Whether to go to the page that the answer was redirected to, if that has the same origin. */
  follow = false;
  /** Whether a submit is stored only after a 2xx answer. */
  requireok = false;
  /** The path that receives the JSON answer. */
  declare result: string | undefined;
  /** Milliseconds to wait for the answer: 0 is no limit. The default is 30,000, or 0 with files. */
  declare timeout: number | undefined;
  /** A Standard Schema that checks each submit. Its output is what is stored and sent. */
  declare schema: StandardSchema | undefined;

  /** Whether the form holds edits that are not stored. */
  get dirty(): boolean {
    return this.hasAttribute('dirty');
  }

  /** Whether a submit is under way. */
  get submitting(): boolean {
    return this.hasAttribute('submitting');
  }

  /** @internal `action` in lower case. */
  get mode(): string {
    return (this.action || 'merge').toLowerCase();
  }

  /** @internal Whether edits go to the store at once. A list has no place for an unfinished item. */
  get isLive(): boolean {
    return this.live && this.mode !== 'add';
  }

  /** @internal Whether the controls are copies of rendered ones. */
  get isRestored(): boolean {
    return this.restored;
  }

  /** @internal Where `key`, or `path`, leads now. In a row, it names the item by its id. */
  addressOf(path?: string): Address | undefined {
    return this.locate(path);
  }
}
