import 'statekeep/elements';
import 'statekeep/sync';
import '../shared/frame.js';
import './conflicts.js';
import { createStore } from 'statekeep';

const ROOM = `${location.origin.replace('http', 'ws')}/rooms/weekend`;

// The switches are stored like any other state. The visitor's id keeps them apart on the server.
const visitor = createStore({ name: 'sync-demo' });
visitor.persistKey('id', 'offline');
await visitor.init('id', Math.random().toString(36).slice(2));

for (const name of ['Laptop', 'Phone']) {
  const device = document.querySelector('#device').content.firstElementChild.cloneNode(true);
  device.ariaLabel = device.querySelector('h2').textContent = name;

  // A store of another name has another database, just as another device has.
  const list = device.querySelector('state-repeat');
  const line = `${visitor.peek('id')}-${name}`;
  list.setAttribute('store', name);

  // The demo's server cuts this device's line, so the library meets a real loss of the network.
  const offline = device.querySelector('[role=switch]');
  const setLine = async () => {
    offline.checked = !!(await visitor.read(['offline', name]));
    await fetch(`/lines/${line}/${offline.checked ? 'off' : 'on'}`, { method: 'PUT' });
    list.setAttribute('sync', `${ROOM}?device=${line}`);
    // A browser fires this when its network is back, and sync then tries at once.
    if (!offline.checked) dispatchEvent(new Event('online'));
  };
  offline.addEventListener('change', () => visitor.write(['offline', name], offline.checked));
  document.querySelector('#devices').append(device);
  await setLine();
  visitor.sub(['offline', name], setLine);
}
