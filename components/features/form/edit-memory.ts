/*
 * What a user has typed must outlast its control. A morph empties controls without an event, and
 * Turbo and htmx bring a page back from a copy of its markup. The copy of a form finds the edits of
 * the original by a marker. They stay in memory, since htmx keeps its copies in sessionStorage.
 */
import { randomId } from '../../../src/random-id.js';

const MARKER = 'data-sk-edits';

/** Nothing tells when the last copy of a form is gone, so only the latest forms are remembered. */
const MAX_FORMS = 50;

/** What edited controls contain, by a name that also holds for a control that takes their place. */
export type Edits = ReadonlyMap<string, unknown>;

const forCopies = new Map<string, Edits>();

/** Remembers the edits of one `<state-form>` that are not stored. */
export class EditMemory {
  latest: Edits = new Map();
  readonly #element: Element;
  readonly #id = randomId();
  #inherited: Edits | undefined;

  constructor(element: Element) {
    this.#element = element;
  }

  /** The edits of the form that this one is a copy of, until `forgetInherited` is called. */
  get inherited(): Edits {
    return (this.#inherited ??= forCopies.get(this.#element.getAttribute(MARKER)!) ?? new Map());
  }

  forgetInherited(): void {
    this.#inherited = new Map();
  }

  /** A copy of the form gets only the edits that `passOn` names. */
  remember(edits: Edits, passOn: string[]): void {
    const element = this.#element;
    this.latest = edits;
    forCopies.delete(this.#id);
    if (!passOn.length) return element.removeAttribute(MARKER);
    forCopies.set(this.#id, new Map(passOn.map((name) => [name, edits.get(name)])));
    if (forCopies.size > MAX_FORMS) forCopies.delete(forCopies.keys().next().value!);
    if (element.getAttribute(MARKER) !== this.#id) element.setAttribute(MARKER, this.#id);
  }
}
