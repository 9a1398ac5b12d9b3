// Puts a bar above the demo that imports it, and a panel for its source and the inspector beside it.
// All of it is in a shadow root, so the demo's styles and the frame's never meet.
import styles from './frame-styles.css?inline';
import { highlight } from './highlight.js';
import icon from './icon.svg?no-inline';

const SOURCES = import.meta.glob(['../*/*.{html,js,ts,css}', '!./*'], {
  query: '?raw',
  import: 'default',
});

/** frame.css reserves room for the panel from this width on. */
const WIDE = '(min-width: 1360px)';

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function sourceView() {
  const folder = `../${location.pathname.split('/').at(-2)}/`;
  const rank = (path) => ['html', 'js', 'ts', 'css'].indexOf(path.split('.').at(-1));
  const paths = Object.keys(SOURCES).filter((path) => path.startsWith(folder));
  const code = make('pre', { tabIndex: 0 });
  const buttons = paths
    .sort((a, b) => rank(a) - rank(b))
    .map((path) => {
      const button = make('button', { onclick: () => show(path, button) });
      button.append(path.slice(folder.length));
      return button;
    });

  async function show(path, chosen) {
    const text = await SOURCES[path]();
    for (const button of buttons) button.ariaPressed = button === chosen;
    code.replaceChildren(...highlight(text));
    code.scrollTo(0, 0);
  }

  if (paths.length) show(paths[0], buttons[0]);
  return make(
    'div',
    { className: 'source' },
    make('div', { className: 'files' }, ...buttons),
    code,
  );
}

function inspectorView() {
  import('statekeep/inspector');
  return make('state-inspector');
}

const VIEWS = { Source: sourceView, Inspector: inspectorView };
const panel = make('aside');
const toggles = Object.keys(VIEWS).map((name) =>
  make('button', { onclick: () => open(panel.ariaLabel === name ? null : name) }, name),
);

/** Shows the view of that name in the panel, or closes the panel. */
function open(name) {
  document.documentElement.dataset.frame = name ? 'open' : 'closed';
  for (const toggle of toggles) toggle.ariaExpanded = toggle.textContent === name;
  panel.hidden = !name;
  panel.ariaLabel = name;
  panel.replaceChildren(name ? VIEWS[name]() : '');
}

const logo = make('img', { src: icon, alt: '', width: 24, height: 24 });
const home = make(
  'a',
  { href: '../', ariaLabel: 'Statekeep demos' },
  logo,
  'Statekeep',
  make('span', {}, ' demos'),
);
const frame = make('demo-frame');
const root = frame.attachShadow({ mode: 'open' });
root.adoptedStyleSheets = [new CSSStyleSheet()];
root.adoptedStyleSheets[0].replaceSync(styles);
root.append(make('nav', { ariaLabel: 'Demos' }, home, ...toggles), panel);
open(matchMedia(WIDE).matches ? 'Source' : null);
document.body.prepend(frame);
