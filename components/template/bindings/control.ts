import { formatPath } from '../../../src/path/format.js';
import type { Segments } from '../../../src/path/segments.js';
import {
  bindControl,
  isControl,
  type ControlBinding,
  type Port,
} from '../../features/controls/index.js';
import { compileTarget, type Evaluate } from '../../expression/index.js';
import type { Bind } from '../content.js';
import { explain, templateError } from '../errors.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import { Rank } from '../../reactivity/queue.js';
import { placeOf, type Scope } from '../scope.js';
import { Watcher } from '../watcher.js';
import { bindRule, textOf } from './binding.js';
import { assertSafe, assertShowsText } from './safety.js';
import type { Directive } from './table.js';

interface Target {
  readonly label: string;
  readonly path: Evaluate<Segments>;
}

/** Ties a control to a path, both ways. */
class ControlPort extends Watcher implements Port {
  readonly #target: Target;
  readonly #control: ControlBinding;

  constructor(target: Target, element: Element, scope: Scope) {
    super(scope);
    this.#target = target;
    this.#control = bindControl(element, this);
  }

  get label(): string {
    return this.#target.label;
  }

  /** After the bindings that give the control its options, `value`, `min` and `max`. */
  override get rank(): number {
    return Rank.LATE;
  }

  get restored(): boolean {
    return this.scope.host.restored;
  }

  current(): unknown {
    return this.read(this.#target.path(this));
  }

  loading(): boolean {
    const { reader } = this;
    const place = placeOf(this.scope, this.#target.path(this), reader);
    if (!place || place.row) return false;
    const { store, path } = place;
    return reader ? statusSignal(store, path).field('loading', reader) : store.status(path).loading;
  }

  path(): string {
    return formatPath(this.address(this.#target.path(this)).path);
  }

  write(value: unknown): void {
    const save = async (): Promise<unknown> => {
      const { store, path } = this.address(this.#target.path(this));
      return store.write(path, value);
    };
    // A handler may have put the old value back at once, which wakes nobody.
    save().then(
      () => this.wake(),
      (error) => this.scope.host.report(explain(error, this.label)),
    );
  }

  protected update(): void {
    this.#control.refresh();
  }

  override dispose(): void {
    super.dispose();
    this.#control.dispose();
  }
}

/** The elements whose text is no longer the one that a server rendered. */
const replaced = new WeakSet<Element>();

function setText(element: Element, value: unknown, _name: string, previous: unknown): void {
  if (value === undefined && previous === undefined && !replaced.has(element)) return;
  // Only one that is in the page already can be bound a second time.
  if (element.isConnected) replaced.add(element);
  const text = textOf(value);
  const only = element.firstChild;
  if (only instanceof Text && !only.nextSibling) {
    if (only.data !== text) only.data = text;
  } else {
    element.textContent = text;
  }
}

/** `data-bind`: both ways on a control, and the text of any other element. */
export function prepareBind({ element, source, label }: Directive): Bind {
  assertShowsText(element);
  assertSafe(element, element.getAttribute('data-bind-prop') ?? 'value');
  const { evaluate, path } = compileTarget(source.trim());
  const bindText = bindRule({ label, name: '', evaluate, apply: setText, patient: true });
  const target = path && { label, path };
  return (node, scope) => {
    if (!isControl(node)) return bindText(node, scope);
    if (target) return new ControlPort(target, node, scope).wake();
    const problem = 'A control writes back, so it needs a path. To only show, use data-prop-value.';
    scope.host.complain(explain(templateError(problem), label));
  };
}
