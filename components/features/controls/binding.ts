import { equal } from '../../../src/tree/equal.js';
import { awaitsDefinition, isCustom, isSecret, setProblem, type Control } from './control.js';
import { nextLike } from './convert.js';
import { makesList, toggle } from './group.js';
import { checkbox, hasValue, radio } from './kinds/check.js';
import type { Kind } from './kinds/kind.js';
import { select } from './kinds/select.js';
import {
  bindingOf,
  peersOf,
  setBinding,
  wasEverBound,
  type Bound,
  type ControlModel,
} from './model.js';
import { afterRefill, awaitsRefill, mayBeTyped } from './revisit.js';
import { kindOf } from './table.js';
import { goesOnTyping } from './typing.js';
import { Unreadable } from './unreadable.js';

/** What `value` is while the control is known to show something else. */
const STALE = Symbol();

/** Keeps one control and its state in step, without ever disturbing an edit. */
export class ControlBinding implements Bound {
  readonly control: Control;
  readonly port: ControlModel;
  kind: Kind | undefined;
  like: unknown;
  /** The value last shown or written. The control is left alone until the state differs from it. */
  #value: unknown;
  /** What the control held at that time. */
  #raw: unknown;
  /** What was stored before the text that is being typed, once a part of that has been written. */
  #beforeTyping?: { value: unknown };
  /** The user's edit is still to be written, over what is loading. */
  #held?: boolean;
  #loading?: boolean;
  /** Neither events nor refreshes count while set: the control is being shown, or first looked at. */
  #busy?: boolean;
  #composing?: boolean;
  #picked?: boolean;
  #unreadable?: boolean;
  #options?: MutationObserver;

  constructor(control: Control, port: ControlModel) {
    this.control = control;
    this.port = port;
    const known = wasEverBound(control) || port.restored;
    setBinding(control, this);
    if (known) this.#value = STALE;
    if (!awaitsDefinition(control)) this.#start(!known && control.isConnected);
    else {
      void customElements.whenDefined(control.localName).then(() => {
        if (bindingOf(control) !== this) return;
        customElements.upgrade(control);
        this.#start(false);
        this.refresh();
      });
    }
  }

  #start(mayBeTouched: boolean): void {
    const { control } = this;
    const kind = (this.kind = kindOf(control));
    this.#listen('addEventListener');
    this.#raw = kind.raw(control);
    if (kind === select) {
      this.#options = new MutationObserver(() => this.redraw());
      const changes = { childList: true, characterData: true, attributeFilter: ['value'] };
      this.#options.observe(control, { ...changes, subtree: true });
    }
    if (awaitsRefill()) afterRefill(() => this.#overruleRefill());
    if (mayBeTouched && !isCustom(control) && kind.touched?.(control) && mayBeTyped(control)) {
      // The other boxes of its group are not bound yet.
      this.#busy = this.#held = true;
      queueMicrotask(() => {
        this.#busy = false;
        this.refresh();
      });
    }
  }

  refresh(): void {
    const value = this.port.current();
    const loading = this.port.loading();
    if (!this.kind || this.#busy || this.#composing) return;
    if (this.kind !== kindOf(this.control)) {
      // Its `type` is itself bound.
      this.#stop();
      this.#start(false);
      this.#value = STALE;
    }
    this.like = nextLike(this.like, value);
    if (this.#loading && this.#changed()) this.#held = true;
    this.#loading = loading;
    if (this.#held) {
      if (!loading) this.#edit();
    } else if (this.kind === radio) {
      // Picking a radio clears another without an event, and the state may not have taken the pick.
      const refused = this.#picked && !equal(value, this.#value);
      this.#picked = false;
      this.show(value);
      if (refused) for (const peer of peersOf(this)) peer.redraw();
    } else if (!Object.is(value, this.#value)) {
      if (equal(value, this.#value)) this.#value = value;
      else this.show(value);
    }
  }

  /** Shows `value`, whatever the control holds. */
  show(value: unknown): void {
    if (!this.kind) return;
    this.#busy = true;
    try {
      this.kind.show(this.control, value);
    } finally {
      this.#busy = false;
    }
    this.#composing &&= false;
    this.#beforeTyping &&= undefined;
    this.#value = value;
    this.#raw = this.kind.raw(this.control);
    this.#flag('');
  }

  redraw(): void {
    if (!this.#busy && this.#value !== STALE) this.show(this.#value);
  }

  pull(): void {
    if (this.#changed()) this.#take();
  }

  handleEvent(event: Event): void {
    if (this.#busy) return;
    const { control } = this;
    if ((event as InputEvent).isComposing) {
      this.#composing = true;
      control.addEventListener('compositionend', this);
    } else if (this.#composing && event instanceof UIEvent) this.#composing = false;
    // A custom element may answer `show` with an event, and `change` mostly repeats `input`.
    const certain = !isCustom(control) && (event.type !== 'change' || this.kind === radio);
    if (certain || this.#changed()) this.#take(event);
    if (event.type.endsWith('change')) this.#beforeTyping = undefined;
  }

  dispose(): void {
    this.#stop();
    if (bindingOf(this.control) === this) setBinding(this.control, undefined);
  }

  /** Capturing puts it before the author's handlers; a custom element must update itself first. */
  #listen(method: 'addEventListener' | 'removeEventListener'): void {
    const { control, kind } = this;
    const types = control.getAttribute('data-bind-event')?.match(/\S+/g) ?? kind?.events(control);
    for (const type of types ?? []) control[method](type, this, !isCustom(control));
  }

  #stop(): void {
    this.#listen('removeEventListener');
    if (this.#composing !== undefined) this.control.removeEventListener('compositionend', this);
    this.#options?.disconnect();
    this.kind = undefined;
  }

  /** Where nothing is stored, the refilled text of a form's field is all there is, and stays. */
  #overruleRefill(): void {
    if (!this.kind || equal(this.kind.raw(this.control), this.#raw)) return;
    if (this.#value !== undefined || this.port.path) this.redraw();
    this.#raw = this.kind.raw(this.control);
  }

  #changed(): boolean {
    // The browser picks a fallback when the options change, and that is no edit.
    if (this.#options?.takeRecords().length) this.redraw();
    const { control, kind } = this;
    if (!kind || equal(kind.raw(control), this.#raw)) return false;
    if (kind === radio) return control.checked;
    // Nor is it one where a control that was never set follows a default that is itself bound.
    const pristine = this.#value === undefined && !this.#unreadable && !isCustom(control);
    return !pristine || kind === select || kind.touched!(control);
  }

  /** Takes up a new edit, of which `event` tells if any does. */
  #take(event?: Event): void {
    const { control } = this;
    const goesOn = goesOnTyping(control, event, this.#raw, this.kind!.raw(control));
    if (!goesOn) this.#beforeTyping = undefined;
    this.#edit();
  }

  #edit(): void {
    const { control, port } = this;
    const kind = this.kind!;
    port.edited?.();
    const stored = port.current();
    const boxes =
      kind === checkbox && (hasValue(control) ? peersOf(this) : [this]).map((one) => one.control);
    const inList = boxes && makesList(boxes, stored);
    const value = inList
      ? toggle(control, boxes, stored, this.like)
      : kind.read(control, this.like);
    this.#raw = kind.raw(control);
    this.#held = port.loading();
    this.#flag(value instanceof Unreadable ? value.message : '');
    if (value instanceof Unreadable) {
      // The 1 that was written on the way to "1,5" is not the number that the user means.
      const before = this.#beforeTyping;
      this.#beforeTyping = undefined;
      this.#value = before ? before.value : stored;
      if (before) (port.takeBack ?? port.write).call(port, before.value);
    } else if (isSecret(control)) {
      this.#value = stored;
    } else if (!(inList && this.#held) && value !== undefined) {
      // A list can only be changed once it is known.
      this.#value = value;
      this.#beforeTyping ??= { value: stored };
      if (kind === radio) this.#picked = true;
      port.write(value);
    }
  }

  /** Leaves alone a problem that others have set. */
  #flag(message: string): void {
    if (message || this.#unreadable) setProblem(this.control, message);
    this.#unreadable = !!message;
  }
}
