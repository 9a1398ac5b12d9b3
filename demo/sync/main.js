import 'statekeep/elements';
import 'statekeep/sync';
import '../shared/frame.js';

const ROOM = `${location.origin.replace('http', 'ws')}/rooms/weekend`;

for (const name of ['Laptop', 'Phone']) {
  const device = document.querySelector('#device').content.firstElementChild.cloneNode(true);
  device.ariaLabel = device.querySelector('h2').textContent = name;

  // A store of another name has another database, just as another device has.
  const list = device.querySelector('state-repeat');
  list.setAttribute('store', name);
  list.setAttribute('sync', `${ROOM}?device=${name}`);

  // The demo's server cuts this device's line, so the library meets a real loss of the network.
  const offline = device.querySelector('[role=switch]');
  const setLine = () =>
    fetch(`/lines/${name}/${offline.checked ? 'off' : 'on'}`, { method: 'PUT' });
  offline.addEventListener('change', async () => {
    await setLine();
    // A browser fires this when its network is back, and sync then tries at once.
    if (!offline.checked) dispatchEvent(new Event('online'));
  });
  setLine();
  document.querySelector('#devices').append(device);
}
