import { fixtureSync } from '@open-wc/testing';
import '../../components/inspector/index.js';

/** Shows `store` in an inspector, and gives the means to look at it. */
export function inspect(store) {
  const element = Object.assign(document.createElement('state-inspector'), { store });
  fixtureSync('<div></div>').append(element);
  const root = element.shadowRoot;
  const all = (selector) => [...root.querySelectorAll(selector)];
  const row = (path) => all('[data-path]').find((node) => node.dataset.path === path);
  return {
    element,
    root,
    all,
    row,
    value: (path) => row(path)?.querySelector('.value').textContent,
    badges: (key) => [...(row(key)?.querySelector('.badges').children ?? [])].map(textOf),
    labels: () => all('.label').map(textOf),
    changes: () => all('li').map((node) => textOf(node).slice('00:00:00 '.length)),
    button: (label) => all('button').find((node) => node.textContent === label),
    message: () => root.querySelector('[role=status]').textContent,
    focused: () => root.activeElement.dataset.path,
  };
}

const textOf = (node) => node.textContent;
