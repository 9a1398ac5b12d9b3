import { ReactiveElement, type PropertyDeclarations } from '@lit/reactive-element';

/**
 * The attributes of features that were released as properties of every state element, and so stay
 * that. Nothing in the core reads them. Any other feature declares its own through `defineFeature`.
 */
export abstract class ReleasedProperties extends ReactiveElement {
  static override properties: PropertyDeclarations = {
    src: {},
    // An attribute with words in it stays text.
    refresh: { converter: (text) => (text === null || isNaN(Number(text)) ? text : Number(text)) },
    undoable: {},
    sync: {},
    counters: {},
  };

  /** An address from which JSON is fetched into the path. */
  declare src: string | undefined;
  /** Fetches `src` again after this many milliseconds, while the page is visible. It also takes `online` and `visible`. */
  declare refresh: number | string | undefined;
  /** Keeps an undo history of the key. Edits within this many milliseconds are one step. */
  declare undoable: string | number | boolean | undefined;
  /** The address of a room, as in `wss://host/room`, with which the key is synced. */
  declare sync: string | undefined;
  /** With `sync`: the numbers whose changes add up, as in `*.votes`. An empty one is the key. */
  declare counters: string | string[] | undefined;
}
