import 'statekeep/elements';
import 'statekeep/sync/presence';
import 'statekeep/sync/text';
import '../shared/frame.js';
import { createStore } from 'statekeep';
import { sync } from 'statekeep/sync';

const ROOM = `${location.origin.replace('http', 'ws')}/teams/launch`;

const cards = [
  { id: 'logo', title: 'Draw a logo', author: 'Ada' },
  { id: 'prices', title: 'Set the prices', author: 'Grace' },
];

// A store of another name has another database, just as another member's device has.
for (const name of ['Ada', 'Grace', 'Linus']) {
  const store = createStore({ name: `team-${name}`, initial: { name, cards, about: '' } });
  sync('cards', ROOM, { store, token: name, presence: 'viewers' });
  sync('about', ROOM, { store, token: name, texts: [''] });

  const member = document.querySelector('#member').content.firstElementChild.cloneNode(true);
  member.ariaLabel = name;
  member.querySelector('state-repeat').store = store;
  document.querySelector('#members').append(member);
}
