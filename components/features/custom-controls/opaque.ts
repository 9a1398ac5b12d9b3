import type { Control } from '../controls/control.js';
import { entriesOf, readEntries } from '../controls/form-entries.js';
import { customEvents, type Kind } from '../controls/kinds/kind.js';
import { toText } from '../controls/kinds/text.js';
import { allReadable } from '../controls/unreadable.js';

type Restorable = Control & { formStateRestoreCallback?(state: unknown, reason: string): void };

/** An element whose value can be read only from its form. It reads as `undefined` while it has none. */
export const opaque: Kind = {
  events: customEvents,
  raw: entriesOf,
  read(control) {
    const values = readEntries(control);
    return values.length > 1 ? allReadable(values) : values[0];
  },
  show(control: Restorable, value) {
    // This is how a browser's autofill gives such an element a value.
    if (value == null || Array.isArray(value)) return;
    const state = value instanceof File ? value : toText(control, value);
    control.formStateRestoreCallback?.(state, 'autocomplete');
  },
};
