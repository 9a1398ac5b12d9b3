import '../controls/register.js';
import { defineFeature, type ControlKind } from '../../plugin.js';

const fileInput: ControlKind<HTMLInputElement> = {
  matches: (element) => element instanceof HTMLInputElement && element.type === 'file',
  read: (input) => (input.multiple ? [...input.files!] : (input.files![0] ?? null)),
  show(input, value) {
    // Given the stored files, the input shows their names and satisfies `required`.
    const transfer = new DataTransfer();
    for (const item of [value].flat()) if (item instanceof File) transfer.items.add(item);
    input.files = transfer.files;
  },
  wasEdited: (input) => input.files!.length > 0,
};

defineFeature({ name: 'file', controls: [fileInput] });
