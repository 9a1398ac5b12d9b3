import { uid } from '../../template/uid.js';

// Turbo and htmx bring a page back from a copy of its markup. The copy of a form finds the edits of
// the original by a marker. They stay in memory, since htmx keeps its copies in sessionStorage.

const MARKER = 'data-sk-edits';

/** Nothing tells when the last copy of a form is gone, so only the latest forms are remembered. */
const MAX_FORMS = 50;

/** What the edited controls contain, by their field's path and their position in the field. */
export type Edits = ReadonlyMap<string, unknown>;

const remembered = new Map<string, Edits>();

/** The edits of one `<state-form>` that are not stored. */
export class UnsavedEdits {
  readonly #element: Element;
  readonly #id = uid();
  #inherited: Edits | undefined;

  constructor(element: Element) {
    this.#element = element;
  }

  /** The edits of the form that this one is a copy of, until `forgetInherited` is called. */
  get inherited(): Edits {
    return (this.#inherited ??= remembered.get(this.#element.getAttribute(MARKER)!) ?? new Map());
  }

  forgetInherited(): void {
    this.#inherited = new Map();
  }

  remember(edits: Edits): void {
    const element = this.#element;
    remembered.delete(this.#id);
    if (!edits.size) return element.removeAttribute(MARKER);
    remembered.set(this.#id, edits);
    if (remembered.size > MAX_FORMS) remembered.delete(remembered.keys().next().value!);
    if (element.getAttribute(MARKER) !== this.#id) element.setAttribute(MARKER, this.#id);
  }
}
