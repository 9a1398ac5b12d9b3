import { actions, add, at, read, store, sub, update, write } from 'statekeep';
import { StateController, watch } from 'statekeep/lit';
import { useKey } from 'statekeep/react';
import type { LitElement } from 'lit';
import { exactly } from './exactly.js';

declare module 'statekeep' {
  interface StateSchema {
    user: { name: string };
    scores: number[];
    [note: `note-${string}`]: { text: string };
  }
}

// Until TypeOptions asks for it, a schema does not bind the adapters.
declare const host: LitElement;
new StateController(host, 'elsewhere').value.anything();
watch('user.name', (name: number) => name);
useKey('user.name').state.anything();
exactly<number>()(useKey('elsewhere', { init: 0 }).state);

exactly<string>()(await read('user.name'));
exactly<number>()(await store.read('scores.0'));
exactly<string | undefined>()(at('user').peek('name'));
update('scores.0', (score) => score + 1);
sub('user', ({ data }) => exactly<string>()(data.name));
exactly<string>()(await read('note-ideas.text'));
// @ts-expect-error -- no such field in a family of keys
read('note-ideas.txet');
// @ts-expect-error -- no such field
read('user.nmae');
// @ts-expect-error -- a string is wanted
write('user.name', 1);
// @ts-expect-error -- numbers are wanted
add('scores', 'ten');
// @ts-expect-error -- actions get the typed store
actions({ rename: (store) => store.write('user.name', 1) });
