/** Runs in the browser before each example, and gives it the library and the checks. */
import * as store from 'statekeep';
import * as elements from 'statekeep/elements';
import { until } from '../support/until.js';

/** A text that is the same for two values exactly when they are deeply equal. */
function describe(value) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return `Date(${value.toISOString()})`;
  const kind = value.constructor?.name ?? 'Object';
  const parts =
    Symbol.iterator in value
      ? [...value].map(describe)
      : Object.entries(value)
          .map(([name, field]) => `${name}: ${describe(field)}`)
          .sort();
  return `${kind}(${parts.join(', ')})`;
}

function visibleText(root = document.body) {
  const shadows = [...root.querySelectorAll('*')].flatMap((element) => element.shadowRoot ?? []);
  return [(root.innerText ?? root.textContent).trim(), ...shadows.map(visibleText)].join(' ');
}

function shows(text) {
  const squeeze = (words) => words.replace(/\s+/g, ' ');
  return until(
    () => squeeze(visibleText()).includes(squeeze(text)),
    () => `The page does not show "${text}" but "${squeeze(visibleText())}".`,
  );
}

const passed = new Set();

const example = {
  equals(id, source, actual, expected) {
    if (describe(actual) !== describe(expected)) {
      throw new Error(`${source} gave ${describe(actual)}, not ${describe(expected)}.`);
    }
    passed.add(id);
    return actual;
  },
  async throws(id, source, run, code) {
    const outcome = await run().then(
      () => 'no error',
      (error) => error.code ?? error,
    );
    example.equals(id, `The error of ${source}`, outcome, code);
  },
  async finish(checks) {
    await elements.settled();
    await until(
      () => passed.size === checks,
      () => `Only ${passed.size} of ${checks} stated results were reached.`,
    );
    await globalThis.reportFinished();
  },
};

const $ = (selector) => document.querySelector(selector);

// Defined, not assigned: `window.status` would turn a function into a string.
for (const [name, value] of Object.entries({ ...store, ...elements, example, shows, until, $ })) {
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}

addEventListener('state-error', (event) => console.error(String(event.detail)));
