import { asOneStep } from '../../../src/plugin/steps.js';
import { equal } from '../../../src/tree/equal.js';
import { awaitsDefinition, isCustom } from '../../template/dom.js';
import { isSecret, isSelect, setProblem, type Control } from './control.js';
import { nextSample } from './convert.js';
import type { Activity, LastEdit } from './edit-state.js';
import { radio } from './kinds/check.js';
import type { Kind } from './kinds/kind.js';
import { text } from './kinds/text.js';
import { afterMasks } from './mask.js';
import type { ControlModel } from './model.js';
import { peersOf, readEdit } from './read-edit.js';
import { afterRefill, mayBeTyped } from './refill.js';
import { constraints, customKinds } from './slots.js';
import { kindOf } from './table.js';
import { continuesTyping, isComposition } from './typing.js';
import { Unreadable } from './unreadable.js';

/** Stands for the last value while the control is known to show something else. */
const STALE = Symbol();

/** The property in which a control keeps its binding. For 10,000 rows it beats a WeakMap. */
const BINDING = Symbol();
type BoundElement = Element & { [BINDING]?: ControlBinding };

export function bindingOf(element: BoundElement): ControlBinding | undefined {
  return element[BINDING];
}

/** The bindings of the elements with `data-bind` under `root`. */
export function bindingsIn(root: Node): ControlBinding[] {
  const elements = (root as ParentNode).querySelectorAll('[data-bind]');
  return [...elements].flatMap((element) => bindingOf(element) ?? []);
}

/** Keeps one control and its state in step, without ever disturbing an edit. */
export class ControlBinding {
  readonly control: Control & BoundElement;
  readonly model: ControlModel;
  /** Missing until a custom element is defined, and after `dispose`. */
  kind: Kind | undefined;
  /** A stored value whose type the control's choices take. */
  sample: unknown;
  #activity: Activity = 'idle';
  #lastEdit: LastEdit | undefined;
  /** Identifies the latest composition, whose writes are one step of an undo history. */
  #composition: object | undefined;
  /** Whether the control has an edit from before the load, which is written when the load ends. */
  #editAwaitsLoad = false;
  /** The value last shown or written. The control is left alone until the state differs from it. */
  #lastValue: unknown;
  /** What the control contained at that time. Anything else is an edit. */
  #lastRaw: unknown;
  /** What `model.loading()` said at the last refresh. */
  #lastLoading = false;
  #optionsObserver: MutationObserver | undefined;
  /** Whether a widget may stand on the control. None does before a new row's first refresh. */
  #mayHaveWidget: boolean;

  constructor(control: Control, model: ControlModel) {
    this.control = control;
    this.model = model;
    this.#mayHaveWidget = control.isConnected;
    const wasBound = BINDING in control || model.restored;
    this.control[BINDING] = this;
    if (wasBound) this.#lastValue = STALE;
    if (!awaitsDefinition(control)) this.#start(!wasBound && control.isConnected);
    else {
      customKinds.get();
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
    this.#lastRaw = kind.raw(control);
    kind.prepare?.(control);
    if (isSelect(control)) {
      this.#optionsObserver = new MutationObserver(() => this.redraw());
      const changes = { childList: true, characterData: true, attributeFilter: ['value'] };
      this.#optionsObserver.observe(control, { ...changes, subtree: true });
    }
    afterRefill(() => this.#overruleRefill());
    const canBeTyped = !isCustom(control) && control.type !== 'hidden';
    if (mayBeTouched && canBeTyped && kind.touched?.(control) && mayBeTyped(control)) {
      // The user was quicker than the script. The edit waits until the rest of its group is bound.
      this.#activity = 'busy';
      this.#editAwaitsLoad = true;
      queueMicrotask(() => {
        this.#activity = 'idle';
        this.refresh();
      });
    }
  }

  /** Call it at the start, and whenever the state or its loading may have changed. */
  refresh(): void {
    const value = this.model.current();
    const loading = this.model.loading();
    if (!this.kind || this.#activity !== 'idle') return;
    this.#followType();
    this.sample = nextSample(this.sample, value);
    if (this.#lastLoading && this.#isEdited()) this.#editAwaitsLoad = true;
    this.#lastLoading = loading;
    if (this.#editAwaitsLoad) {
      if (!loading) this.#writeEdit();
    } else if (this.kind === radio) {
      // Picking a radio clears another without an event, and the state may not have taken the pick.
      const refused = this.#forget('picked') && !equal(value, this.#lastValue);
      this.show(value);
      if (refused) for (const peer of this.#peers()) peer.redraw();
    } else if (!Object.is(value, this.#lastValue)) {
      if (equal(value, this.#lastValue)) this.#lastValue = value;
      else this.show(value);
    }
    this.#mayHaveWidget = true;
  }

  /** Starts again if a binding has changed the control's `type`. It stays stopped if that has no kind. */
  #followType(): void {
    let kind: Kind | undefined;
    try {
      kind = kindOf(this.control);
    } finally {
      if (kind !== this.kind) this.#stop();
    }
    if (this.kind) return;
    this.#start(false);
    this.#lastValue = STALE;
  }

  /** Shows `value`, whatever the control contains. */
  show(value: unknown): void {
    if (!this.kind) return;
    const before = this.#mayHaveWidget ? [this.#lastRaw, this.kind.raw(this.control)] : [];
    this.#activity = 'busy';
    try {
      const restoreCaret =
        this.#mayHaveWidget && this.model.sharedText?.()?.keepCaret(this.control);
      this.kind.show(this.control, value);
      if (restoreCaret) restoreCaret();
      if (before.some((raw) => !equal(raw, this.kind!.raw(this.control)))) this.#tellWidget();
    } finally {
      this.#activity = 'idle';
    }
    this.#lastValue = value;
    this.#lastRaw = this.kind.raw(this.control);
    this.#forget('typed');
    if (this.#forget('unreadable')) setProblem(this.control, '');
    constraints.value?.check(this.control, false);
  }

  /** A widget that draws the control cannot see a script change it. What it does in reply is no edit. */
  #tellWidget(): void {
    this.control.dispatchEvent(new Event('state-shown', { bubbles: true }));
    this.#optionsObserver?.takeRecords();
  }

  /** Shows the same value again, after the control has lost it or its choices have changed. */
  redraw(): void {
    if (this.#activity !== 'busy' && this.#lastValue !== STALE) this.show(this.#lastValue);
  }

  /** Puts back what the control held, after a morph has given it the value of its markup. */
  recover(): void {
    const { control } = this;
    const isUnreadable = this.#lastEdit?.type === 'unreadable';
    const holdsOwnText = this.#lastValue !== undefined || isUnreadable || isSecret(control);
    if (this.kind !== text || !holdsOwnText) return this.redraw();
    if (text.raw(control) !== this.#lastRaw) control.value = (this.#lastRaw as string | null) ?? '';
    if (isUnreadable) control.setAttribute('aria-invalid', 'true');
  }

  /** Writes an edit that fired no event, as some autofills make. */
  detectEdit(): void {
    if (this.#isEdited()) this.#onEdit();
  }

  /** Hears that the store has refused `value`. Text stays, marked as invalid, and a choice is undone. */
  refused(value: unknown, message: string): void {
    if (!this.kind || value !== this.#lastValue) return;
    const stored = this.model.current();
    if (this.kind === text) this.#refuse(new Unreadable(message), stored);
    else this.show(stored);
  }

  /** Lets the state's next change show, though an input method has unfinished text in the control. */
  acceptChanges(): void {
    if (this.#activity === 'composing') this.#activity = 'idle';
  }

  /** Writes what the control contains, which was edited before it was bound. */
  takeAsEdit(): void {
    this.#writeEdit();
  }

  handleEvent(event: Event): void {
    if (this.#activity === 'busy') return;
    const { control } = this;
    if ((event as InputEvent).isComposing) {
      if (this.#activity !== 'composing') this.#composition = {};
      this.#activity = 'composing';
      control.addEventListener('compositionend', this);
    } else if (event instanceof UIEvent) this.#activity = 'idle';
    // A custom element may answer `show` with an event, and `change` mostly repeats `input`.
    const certain = !isCustom(control) && (event.type !== 'change' || this.kind === radio);
    const step = isComposition(event) ? this.#composition : undefined;
    if (certain || this.#isEdited()) asOneStep(() => this.#onEdit(event), step);
    if (event.type.endsWith('change')) {
      this.#forget('typed');
      constraints.value?.check(control, true);
    }
    if (this.kind === text) afterMasks(this, event);
  }

  /** Writes the text again if a listener has changed it since it was written, as a mask does. */
  detectRewrite(): void {
    if (this.#activity === 'idle' && this.kind && this.kind.raw(this.control) !== this.#lastRaw) {
      this.#writeEdit();
    }
  }

  dispose(): void {
    this.#stop();
    if (bindingOf(this.control) === this) this.control[BINDING] = undefined;
  }

  /** Captures, to run before the author's handlers. A custom element must update itself first. */
  #listen(method: 'addEventListener' | 'removeEventListener'): void {
    const { control, kind } = this;
    const types = control.getAttribute('data-bind-event')?.match(/\S+/g) ?? kind?.events(control);
    for (const type of types ?? []) control[method](type, this, !isCustom(control));
  }

  #stop(): void {
    this.#listen('removeEventListener');
    this.control.removeEventListener('compositionend', this);
    this.#optionsObserver?.disconnect();
    this.kind = undefined;
  }

  /** Forgets the last edit if it is of this type, and says whether it was. */
  #forget(type: LastEdit['type']): boolean {
    if (this.#lastEdit?.type !== type) return false;
    this.#lastEdit = undefined;
    return true;
  }

  #peers(): ControlBinding[] {
    return peersOf<ControlBinding>(this, () => bindingsIn(this.control.getRootNode()));
  }

  /** Undoes the browser's refill after Back. A form's field with nothing stored keeps the text. */
  #overruleRefill(): void {
    if (!this.kind || equal(this.kind.raw(this.control), this.#lastRaw)) return;
    if (this.#lastValue !== undefined || this.model.path) this.redraw();
    this.#lastRaw = this.kind.raw(this.control);
  }

  #isEdited(): boolean {
    // The browser picks a fallback when the options change, and that is no edit.
    if (this.#optionsObserver?.takeRecords().length) this.redraw();
    const { control, kind } = this;
    if (!kind || equal(kind.raw(control), this.#lastRaw)) return false;
    if (kind === radio) return control.checked;
    // A control that was never set also changes when a binding changes its default.
    const neverSet = this.#lastValue === undefined && this.#lastEdit?.type !== 'unreadable';
    return !neverSet || isCustom(control) || isSelect(control) || (kind.touched?.(control) ?? true);
  }

  #onEdit(event?: Event): void {
    const raw = this.kind!.raw(this.control);
    if (!continuesTyping(this.control, event, this.#lastRaw, raw)) this.#forget('typed');
    this.#writeEdit();
  }

  #writeEdit(): void {
    const { control, model } = this;
    const kind = this.kind!;
    model.edited?.();
    const stored = model.current();
    const { value, isInList } = readEdit(this, stored, () => this.#peers());
    this.#lastRaw = kind.raw(control);
    this.#editAwaitsLoad = model.loading();
    if (value instanceof Unreadable) return this.#refuse(value, stored);
    if (this.#forget('unreadable')) setProblem(control, '');
    constraints.value?.check(control, false);
    // A checkbox can change its list only once the list has loaded.
    const mustWait = isInList && this.#editAwaitsLoad;
    if (isSecret(control)) this.#lastValue = stored;
    else if (!mustWait && value !== undefined) {
      const before = this.#lastValue;
      this.#lastValue = value;
      this.#lastEdit ??= kind === radio ? { type: 'picked' } : { type: 'typed', before: stored };
      model.write(value, before);
    }
  }

  /** Marks the control as invalid, and restores the value from before the typing began. */
  #refuse({ message }: Unreadable, stored: unknown): void {
    const { model } = this;
    const typed = this.#lastEdit?.type === 'typed' ? this.#lastEdit : undefined;
    setProblem(this.control, message);
    this.#lastEdit = { type: 'unreadable' };
    this.#lastValue = typed ? typed.before : stored;
    if (typed) (model.takeBack ?? model.write).call(model, typed.before);
  }
}
