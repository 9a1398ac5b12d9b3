import { INPUT_AND_CHANGE, type Kind } from './kind.js';

export const file: Kind = {
  events: () => INPUT_AND_CHANGE,
  raw: (control) => [...control.files!],
  read: (control) => (control.multiple ? [...control.files!] : (control.files![0] ?? null)),
  show(control, value) {
    // Given the stored files, the input shows their names and satisfies `required`.
    const transfer = new DataTransfer();
    for (const item of [value].flat()) if (item instanceof File) transfer.items.add(item);
    control.files = transfer.files;
  },
  touched: (control) => control.files!.length > 0,
};
