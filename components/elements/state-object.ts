import { BaseElement } from './base-element.js';

/**
 * Binds the markup inside it to state, and gives the path in `key` the alias in `as`.
 *
 * @tag state-object
 */
export class StateObject extends BaseElement {}
