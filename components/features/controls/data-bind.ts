import type { StateError } from '../../../src/errors.js';
import { sharedMap } from '../../../src/interop.js';
import { formatPath } from '../../../src/path/format.js';
import type { Segments } from '../../../src/path/segments.js';
import type { SharedText, SharedTexts } from '../../../src/tree/shared-text.js';
import { compileTarget, type Evaluate } from '../../expression/index.js';
import type { Directive } from '../../interop.js';
import { Rank } from '../../reactivity/queue.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import type { Bind } from '../../template/content.js';
import { explain, reportOnce, templateError } from '../../template/errors.js';
import { placeOf, type Scope } from '../../template/scope.js';
import { usage } from '../../template/slot.js';
import { Watcher } from '../../template/watcher.js';
import { prepareDataBind } from '../text/text.js';
import { ControlBinding } from './binding.js';
import { isEditable, type Control } from './control.js';
import type { ControlModel } from './model.js';

const NEEDS_PATH = 'A control writes back, so it needs a path. To only show, use data-prop-value.';

/** Ties a control to a path, both ways. */
class PathModel extends Watcher implements ControlModel {
  readonly label: string;
  readonly #path: Evaluate<Segments>;
  /** Missing where the feature for the control's kind is not loaded. */
  readonly #control: ControlBinding | undefined;

  constructor(label: string, path: Evaluate<Segments>, control: Control, scope: Scope) {
    super(scope);
    this.label = label;
    this.#path = path;
    this.#control = new ControlBinding(control, this);
  }

  /** After the bindings that give the control its options, `value`, `min` and `max`. */
  override get rank(): number {
    return Rank.LATE;
  }

  get restored(): boolean {
    return this.scope.host.restored;
  }

  current(): unknown {
    return this.read(this.#path(this));
  }

  loading(): boolean {
    const { reader } = this;
    const place = placeOf(this.scope, this.#path(this), reader);
    if (!place || place.row) return false;
    const { store, path } = place;
    return reader ? statusSignal(store, path).field('loading', reader) : store.status(path).loading;
  }

  path(): string {
    return formatPath(this.address(this.#path(this)).path);
  }

  sharedText(): SharedText | undefined {
    const place = placeOf(this.scope, this.#path(this), undefined);
    const texts: SharedTexts | undefined = place && sharedMap(place.store, 'sharedTexts');
    if (!texts?.size) return undefined;
    const [key, ...rest] = this.address(this.#path(this)).path;
    return texts.get(key)?.(rest);
  }

  write(value: unknown, before?: unknown): void {
    const save = async (): Promise<unknown> => {
      const { store, path } = this.address(this.#path(this));
      const text = typeof value === 'string' && typeof before === 'string' && this.sharedText();
      if (!text) return store.write(path, value);
      // Others' typing may arrive before this is stored, so only the change is made.
      return store.update(path, (now) =>
        typeof now === 'string' ? text.merge(before, value, now) : value,
      );
    };
    // A handler may have put the old value back at once, which wakes nobody.
    save().then(
      () => this.wake(),
      (error: Partial<StateError> | undefined) => {
        if (error?.code === 'invalid')
          this.#control?.refused(value, error.issues?.[0]?.message ?? error.message!);
        this.scope.host.report(explain(error, this.label));
      },
    );
  }

  protected update(): void {
    this.#control?.refresh();
  }

  reapply(): void {
    this.#control?.recover();
    // The morph may have changed the control's `type`.
    this.wake();
  }

  override dispose(): void {
    super.dispose();
    this.#control?.dispose();
  }
}

/** `data-bind`, both ways on a control or an editable element. */
export function prepareBind(directive: Directive): Bind {
  const { source, label } = directive;
  const { path } = compileTarget(source.trim());
  const bindControl: Bind = (control, scope) => {
    try {
      usage.onUse?.('controls', 'data-bind on a control');
      if (!path) throw templateError(NEEDS_PATH);
      new PathModel(label, path, control as Control, scope).wake();
    } catch (error) {
      reportOnce(scope, error, label);
    }
  };
  const bind = prepareDataBind(directive, bindControl);
  return path && isEditable(directive.element) ? bindControl : bind;
}
