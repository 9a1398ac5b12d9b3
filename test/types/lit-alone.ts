// A file that imports only the Lit entry must be able to write its declarations.
import { LitElement } from 'lit';
import { StateController, StateElement } from 'statekeep/lit';

export class Note extends StateElement(LitElement) {
  text = new StateController(this, 'note');
  count = new StateController<number>(this, 'count', { store: 'other' });
}
