import type { Owned } from '../interop.js';
import type { Bind } from './content.js';
import { Scope } from './scope.js';

/** A binding that can show its value again, after a morph has reset its node. */
type Reapplying = Owned & { reapply?(): void };

/** The scope of one part. It adds no names, and so needs no rank of its own. */
class PartScope extends Scope {
  /** The part's markup. With its node, this tells whether a part is still the same. */
  readonly source: string;

  constructor(parent: Scope, source: string) {
    super(parent, parent.host, undefined, parent.rank);
    this.source = source;
  }
}

/**
 * The running bindings of markup that is in the page itself. When that markup has been read again,
 * each part that is still the same goes on running, with its rows, its timers and what was typed.
 */
export class LiveParts {
  #scopes = new Map<Node, PartScope[]>();
  /** While `bind` runs: the scopes that no part has claimed yet. */
  #unclaimed = new Map<Node, PartScope[]>();
  #wasReset: ((node: Node) => boolean) | undefined;

  /** Gives the function that binds a part, unless the same part is running already. */
  track(source: string, bind: Bind<Node>): Bind<Node> {
    return (node, parent) => {
      const old = this.#unclaimed.get(node) ?? [];
      const at = old.findIndex((scope) => scope.source === source);
      const [found] = at < 0 ? [] : old.splice(at, 1);
      const scope = found?.parent === parent ? found : new PartScope(parent, source);
      this.#scopes.set(node, [...(this.#scopes.get(node) ?? []), scope]);
      if (scope !== found) {
        found?.dispose();
        bind(node, scope);
      } else if (this.#wasReset?.(node)) {
        for (let owned: Reapplying | undefined = scope.owned; owned; owned = owned.nextOwned) {
          owned.reapply?.();
        }
      }
    };
  }

  /** Makes `parts` the ones that run. They must come from `track`. */
  bind(
    parts: readonly { node: Node; bind: Bind<Node> }[],
    scope: Scope,
    wasReset?: (node: Node) => boolean,
  ): void {
    this.#unclaimed = this.#scopes;
    this.#scopes = new Map();
    this.#wasReset = wasReset;
    for (const { node, bind } of parts) bind(node, scope);
    for (const scopes of this.#unclaimed.values()) for (const old of scopes) old.dispose();
    this.#unclaimed.clear();
    this.#wasReset = undefined;
  }

  dispose(): void {
    for (const scopes of this.#scopes.values()) for (const scope of scopes) scope.dispose();
    this.#scopes.clear();
  }
}
