import type { Layout, Visible } from './layout.js';
import { stickyElementsOf } from './row-elements.js';

/** A sticky row further above than this many rows is not found. */
const MAX_EXTRA = 512;

/**
 * A sticky row shows long after it has scrolled away, but only if it is rendered. Nothing tells which
 * of the other rows are sticky, so more and more rows above are rendered until one is.
 */
export class StickySearch {
  /** How many more rows to render above. */
  extra = 0;
  #expectsOne = false;

  /** Looks at the rendered rows, and says whether to render again with more of them. */
  needsMore({ rows, first }: Layout, visible: Visible): boolean {
    const firstSticky = rows.find(({ row }) => stickyElementsOf(row).length);
    this.#expectsOne ||= !!firstSticky;
    if (!this.#expectsOne || !first || (firstSticky && firstSticky.top <= visible.top))
      return false;
    if (this.extra < MAX_EXTRA) {
      this.extra = Math.max(8, this.extra * 2);
      return true;
    }
    this.extra = 0;
    this.#expectsOne = false;
    return false;
  }
}
