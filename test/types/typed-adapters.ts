import { LitElement } from 'lit';
import { createStore, persistKey } from 'statekeep';
import { StateController, StateElement, watch } from 'statekeep/lit';
import { useKey } from 'statekeep/react';
import { exactly } from './exactly.js';

declare module 'statekeep' {
  interface StateSchema {
    user: { name: string; theme: 'light' | 'dark'; tags: string[] };
    todos: { id: number; done: boolean }[];
  }
  interface TypeOptions {
    adapters: true;
  }
}

export class Profile extends StateElement(LitElement, {
  key: 'user',
  state: { theme: 'light', tags: [] },
}) {
  todoId: number | undefined;
  name = new StateController(this, 'user.name');
  done = new StateController(this, () =>
    this.todoId ? ['todos', { id: this.todoId }, 'done'] : null,
  );
  named = new StateController<number>(this, 'elsewhere', { store: 'other' });
  other = new StateController(this, 'elsewhere', { store: 'other' });
  // @ts-expect-error -- no such field
  wrong = new StateController(this, 'user.nmae');

  check() {
    exactly<'light' | 'dark'>()(this.theme);
    exactly<string[]>()(this.tags);
    exactly<string | undefined>()(this.name.value);
    exactly<boolean | undefined>()(this.done.value);
    exactly<number | undefined>()(this.named.value);
    this.other.value.anything();
    void this.setState({ theme: 'dark' });
    // @ts-expect-error -- no such theme
    void this.setState({ theme: 'blue' });
    // @ts-expect-error -- a string is wanted
    void this.name.write(1);
  }
}

// @ts-expect-error -- no such key
StateElement(LitElement, { key: 'usr', state: { name: '' } });
// @ts-expect-error -- no such field
StateElement(LitElement, { key: 'user', state: { nmae: '' } });
// @ts-expect-error -- a string is wanted
StateElement(LitElement, { key: 'user', state: { name: 1 } });
StateElement(LitElement, { key: 'elsewhere', state: { n: 1 }, store: 'other' });
StateElement(LitElement, { state: { n: 1 } });

watch('user.name', (name) => exactly<string | undefined>()(name));
watch('elsewhere', { store: 'other' });
watch('elsewhere', (value) => value.anything(), { store: 'other' });
// @ts-expect-error -- no such field
watch('user.nmae');

exactly<string | undefined>()(useKey('user.name').state);
exactly<'light' | 'dark'>()(useKey('user.theme', { init: 'light' }).state);
exactly<number>()(useKey('elsewhere', { init: 0, store: 'other' }).state);
exactly<number | undefined>()(useKey<number>('elsewhere').state);
// @ts-expect-error -- no such field
useKey('user.nmae');
// @ts-expect-error -- a string is wanted
useKey('user.name', { init: 1 });

persistKey('user', 'todos');
persistKey('user', 'doc-*', { version: 2 });
persistKey(location.hash);
persistKey('user', { version: 2, migrate: { 2: (old) => old } });
// @ts-expect-error -- no such option
persistKey('user', { tll: 1 });
// @ts-expect-error -- the options come last
persistKey({ ttl: 1 }, 'user');
// @ts-expect-error -- no such key
persistKey('usr');
// @ts-expect-error -- no such key
persistKey('user', 'todo', { ttl: 1 });
// @ts-expect-error -- no such key in this store
createStore<{ count: number }>().persistKey('user');
