import type { Segments } from '../../../src/path/segments.js';
import { compileTarget, type Evaluate } from '../../expression/index.js';
import type { Directive } from '../../interop.js';
import { afterRender, Rank } from '../../reactivity/queue.js';
import { peek } from '../../reactivity/store-signal.js';
import type { Bind } from '../../template/content.js';
import { explain, templateError } from '../../template/errors.js';
import { native } from '../../template/native.js';
import { addressIfAny, placeOf, type Scope } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';

const EVENTS = ['toggle', 'close'];

function isOpen(element: HTMLElement): boolean {
  const dom = native(element);
  return dom.popover ? dom.matches(':popover-open') : dom.hasAttribute('open');
}

function setOpen(element: HTMLElement, open: boolean): void {
  if (native(element).popover) {
    if (open !== isOpen(element)) native(element).togglePopover(open);
  } else if (!(element instanceof HTMLDialogElement)) {
    element.toggleAttribute('open', open);
  } else if (!open) {
    element.close();
  } else if (!element.matches(':modal')) {
    // A dialog that the markup has opened is not modal, and `showModal()` would throw.
    element.open = false;
    element.showModal();
  }
}

const bindings = new WeakMap<Element, OpenBinding>();

/** Gives the elements with `data-bind-open` in `host` the state that they had before a morph. */
export function reopenIn(host: Element): void {
  if (!host.isConnected) return;
  for (const element of host.querySelectorAll('[data-bind-open]')) bindings.get(element)?.recover();
}

/** Keeps an element open while its path holds a truthy value, and stores what the user does to it. */
class OpenBinding extends Watcher {
  readonly label: string;
  readonly #path: Evaluate<Segments>;
  readonly #element: HTMLElement;
  /** What the element is known to be. Its events come later, also for this binding's own changes. */
  #isOpen: boolean;
  /** Until the path has had a value, the element stays as its markup has it. */
  #hasHadValue: boolean;

  constructor(label: string, path: Evaluate<Segments>, element: HTMLElement, scope: Scope) {
    super(scope);
    this.label = label;
    this.#path = path;
    this.#element = element;
    this.#isOpen = isOpen(element);
    this.#hasHadValue = scope.host.restored;
    for (const type of EVENTS) native(element).addEventListener(type, this);
    bindings.set(element, this);
  }

  /** By then a row is in the page, and a dialog's content is ready to take the focus. */
  override get rank(): number {
    return Rank.LATE;
  }

  protected update(): void {
    const value = this.read(this.#path(this));
    if (value === undefined && (this.waiting || !this.#hasHadValue)) return;
    this.#hasHadValue = true;
    // A change by the user whose event is still to come wins.
    if (!native(this.#element).isConnected || isOpen(this.#element) !== this.#isOpen) return;
    setOpen(this.#element, (this.#isOpen = !!value));
  }

  /** Undoes a morph, which resets `open`, and takes a dialog or popover in a row off the top layer. */
  recover(): void {
    const element = this.#element;
    if (!this.alive) return;
    // A modal dialog that has only lost its attribute still blocks the page.
    if (native(element).matches(':modal')) element.toggleAttribute('open', true);
    if (this.#isOpen || this.#hasHadValue) setOpen(element, this.#isOpen);
    else this.#isOpen = isOpen(element);
  }

  handleEvent({ type }: Event): void {
    const element = this.#element;
    const open = isOpen(element);
    const awaitsClose =
      !open && type === 'toggle' && native(element).matches('dialog:not([popover])');
    if (awaitsClose) return;
    if (open === this.#isOpen) return this.wake();
    this.#isOpen = open;
    // A handler may put the old value back at once, which wakes nobody.
    this.#write(open).then(
      () => this.wake(),
      (error) => this.scope.host.report(explain(error, this.label)),
    );
  }

  async #write(open: boolean): Promise<unknown> {
    const { store, path } = this.address(this.#path(this));
    // A truthy value, such as the id of the item in a dialog, already says "open".
    return open && store.peek(path) ? undefined : store.write(path, open);
  }

  override dispose(): void {
    super.dispose();
    for (const type of EVENTS) native(this.#element).removeEventListener(type, this);
    if (this.#isOpen && this.#element.localName === 'dialog')
      afterRender(() => this.#closeIfRemoved());
  }

  /** A dialog that is removed fires no event, and would open by itself when its markup comes back. */
  #closeIfRemoved(): void {
    const element = this.#element;
    if (element.isConnected && !element.closest('[data-leaving]')) return;
    const address = addressIfAny(placeOf(this.scope, this.#path(this)));
    if (!address || !peek(address.store, address.path)) return;
    address.store
      .write(address.path, false)
      .catch((error: unknown) => this.scope.host.report(explain(error, this.label)));
  }
}

/** `data-bind-open`, both ways on a `<dialog>`, a `<details>` or a popover. */
export function prepareBindOpen({ element, source, label }: Directive): Bind {
  if (!native(element).matches('dialog,details,[popover]')) {
    throw templateError('This needs a <dialog>, a <details> or a popover. To hide, use data-show.');
  }
  const { path } = compileTarget(source.trim());
  if (!path) throw templateError('Closing writes back, so this needs a path.');
  return (node, scope) => new OpenBinding(label, path, node as HTMLElement, scope).wake();
}
