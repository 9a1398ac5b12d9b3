import { Signal } from '../reactivity/signal.js';

/** The elements in which virtual lists render every row for the moment. */
export const showingAllRows = new Signal<readonly Element[]>([]);
