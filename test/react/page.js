// What the tests of useKey do in the page. 'react' is React in one bundle and Preact in another.
import { createElement, lazy, StrictMode, Suspense } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { createStore } from 'statekeep';
import { useKey } from 'statekeep/react';
import { Counter } from './counter.js';

const box = document.querySelector('#app');
const onRecoverableError = (error) => window.hydrationErrors.push(error.message);

Object.assign(window, {
  createStore,
  /** What `view` gave in each render. */
  renders: [],
  hydrationErrors: [],

  /** Renders `view(useKey(path, options))` as text. */
  show(path, options, view = ({ state }) => JSON.stringify(state) ?? 'none') {
    window.root ??= createRoot(box);
    const probe = createElement(Probe, { path, options, view });
    window.root.render(window.strict ? createElement(StrictMode, null, probe) : probe);
  },

  /** Hydrates a Suspense boundary only when `release()` is called. */
  hydrateLate(store) {
    const Early = () => createElement('p', null, useKey('n', { store, init: 0 }).state);
    const Badge = () => {
      const { state = 'none', status } = useKey('n', { store });
      const name = useKey('user.name', { store }).state;
      return createElement('b', null, `${state} ${name} ${status.durable}`);
    };
    const released = new Promise((resolve) => (window.release = resolve));
    const Late = lazy(() => released.then(() => ({ default: Badge })));
    const boundary = createElement(Suspense, null, createElement(Late));
    hydrateRoot(box, createElement(StrictMode, null, createElement(Early), boundary), {
      onRecoverableError,
    });
  },

  hydrate(store) {
    hydrateRoot(box, createElement(Counter, { store }), { onRecoverableError });
  },
});

function Probe({ path, options, view }) {
  // Copied, as defaults that are written inline are new on each render.
  window.hook = useKey(path, { ...options, init: structuredClone(options.init) });
  window.renders.push(view(window.hook));
  return createElement('p', null, window.renders.at(-1));
}
