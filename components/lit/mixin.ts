import type { StoreOption } from '../../src/addons/options.js';
import type { Path } from '../../src/path/segments.js';
import type { Status } from '../../src/store/types.js';
import type { FieldHost } from './fields.js';
import { FieldLink } from './link.js';
import type {
  AbstractConstructor,
  Constructor,
  FieldsOf,
  StateElementClass,
  StateHost,
  TypedStateProperties,
} from './mixin-types.js';

/** The callbacks that the base class may have. */
interface MaybeHost extends HTMLElement {
  stateChanged?(changed: Record<string, unknown>): void;
  connectedCallback?(): void;
  disconnectedCallback?(): void;
}

/**
 * Makes the fields listed in `static stateProperties` reactive properties that follow the store.
 * `Base` is `LitElement`, `ReactiveElement`, `HTMLElement` or a subclass of one.
 *
 * ```js
 * class CartBadge extends StateElement(LitElement) {
 *   static stateProperties = { key: 'cart', state: { count: 0 }, init: true };
 * }
 * ```
 */
export function StateElement<Base extends AbstractConstructor<HTMLElement>>(
  Base: Base,
): Base & StateElementClass;
/** With `stateProperties` as an argument, the fields and `setState` get their types from it. */
export function StateElement<
  Base extends AbstractConstructor<HTMLElement>,
  State extends object,
  const P extends Path = never,
  Store extends StoreOption['store'] = undefined,
>(
  Base: Base,
  stateProperties: TypedStateProperties<State, P, Store>,
): Base & StateElementClass<FieldsOf<State, P, Store>>;
export function StateElement(
  Base: AbstractConstructor<HTMLElement>,
  stateProperties?: object,
): unknown {
  class WithState extends (Base as Constructor<MaybeHost>) implements StateHost {
    readonly #link: FieldLink = new FieldLink(
      this as unknown as FieldHost & StateHost,
      this.connectedCallback !== WithState.prototype.connectedCallback ||
        this.disconnectedCallback !== WithState.prototype.disconnectedCallback,
    );
    #key: Path | undefined;

    get stateKey(): Path | undefined {
      return this.#key;
    }

    set stateKey(key: Path | undefined) {
      this.#key = key;
      this.#link.refresh();
    }

    get stateStatus(): Status {
      return this.#link.status;
    }

    /** A subclass may use this name for a property of its own. */
    set stateStatus(value: Status) {
      Object.defineProperty(this, 'stateStatus', { value, writable: true, configurable: true });
    }

    setState(fields: object): Promise<void> {
      return this.#link.write(fields);
    }

    override stateChanged(changed: Record<string, unknown>): void {
      super.stateChanged?.(changed);
    }

    override connectedCallback(): void {
      this.#link.connect();
      super.connectedCallback?.();
    }

    override disconnectedCallback(): void {
      super.disconnectedCallback?.();
      this.#link.disconnect();
    }
  }
  return stateProperties ? Object.assign(WithState, { stateProperties }) : WithState;
}
