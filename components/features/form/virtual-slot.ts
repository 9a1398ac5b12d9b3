import { SPACER } from '../../template/markers.js';
import { Slot } from '../../template/slot.js';
import type { Control } from '../controls/control.js';

/** The row of a virtual list that a control stands in. */
export interface VirtualPlace {
  /** Its position among all rows. */
  readonly index: number;
  /** Names the control in a way that holds when its row is rendered again, wherever that then is. */
  readonly name: string;
  /** Whether the row's item is still in the list. Ask it after the row has gone. */
  wasScrolledAway(): boolean;
}

/** For a form whose fields are in a virtual list, and so are not all in the page. */
export const virtualRows = new Slot<{
  placeOf(control: Control, form: Element): VirtualPlace | undefined;
  /** Renders all rows of the virtual lists in `form`, until the function that it gives is called. */
  showAll(form: Element): () => void;
}>('form-virtual', 'A virtual list in a form');

export function hasVirtualList(form: Element): boolean {
  return !!form.querySelector(`[${SPACER}]`);
}
