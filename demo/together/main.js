import { init, persistKey, reset, sub } from 'statekeep';
import 'statekeep/elements';
import '../shared/frame.js';
import './packing-progress.js';

persistKey('trip');

// Defaults fill in only what is missing, so a returning visitor keeps their own list.
init('trip', {
  items: [
    { id: 1, title: 'Tent', packed: true },
    { id: 2, title: 'Sleeping bag', packed: true },
    { id: 3, title: 'Camp stove', packed: false },
    { id: 4, title: 'Map and compass', packed: false },
    { id: 5, title: 'Head torch', packed: false },
  ],
});

document.querySelector('#reset').addEventListener('click', () => reset('trip'));

const EVENTS = { local: 'Changed here', remote: 'Changed in another tab', storage: 'Loaded' };
const activity = document.querySelector('#activity');

sub(
  'trip.items',
  ({ data = [], origin }) => {
    const left = data.filter((item) => !item.packed).length;
    document.title = left ? `(${left}) Packing list` : 'Packing list';

    const line = document.createElement('p');
    line.textContent = `${EVENTS[origin]}: ${left} left to pack`;
    activity.prepend(line);
    activity.children[3]?.remove();
  },
  { immediate: true },
);
