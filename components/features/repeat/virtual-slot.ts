import type { Reveal } from '../../interop.js';
import { Slot } from '../../template/slot.js';
import type { Watcher } from '../../template/watcher.js';
import type { ListView } from './list-view.js';
import type { Row, RowOwner } from './row.js';

/** What a repeat gives the code that picks its rows. An index counts all rows, rendered or not. */
export interface WindowParts {
  /** Waking it asks for a render. */
  readonly watcher: Watcher;
  readonly owner: RowOwner;
  readonly view: ListView;
  readonly rowFor: (index: number) => Row;
  /** The index of the item at a position, or -1. */
  readonly indexOf: (at: number) => number;
}

export interface VirtualWindow {
  /** Finds the row that the next render is to scroll to. The list may change until then. */
  reveal: (() => Reveal) | undefined;
  /** The rows to render among `count`. `setting` is the attribute's text. */
  rows(count: number, setting: string): Row[];
  dispose(): void;
}

export const virtualWindows = new Slot<(parts: WindowParts) => VirtualWindow>('virtual', 'virtual');
