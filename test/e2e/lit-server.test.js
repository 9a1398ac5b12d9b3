import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LitElementRenderer, render } from '@lit-labs/ssr';
import { collectResultSync } from '@lit-labs/ssr/lib/render-result.js';
import { html, LitElement } from 'lit';
import { keys, stats, write } from 'statekeep';
import { StateController, StateElement, watch } from 'statekeep/lit';

class ByMixin extends StateElement(LitElement) {
  static properties = { stateKey: { attribute: 'state-key' }, n: {} };
  static stateProperties = { key: 'c', state: { n: 0, unit: 'm' }, init: true };
  n = -1;
  willUpdate() {
    this.label = `${this.n}${this.unit}`;
  }
  render() {
    return html`${this.label}${this.stateStatus.loading ? '…' : ''}`;
  }
}
customElements.define('by-mixin', ByMixin);

class ByController extends LitElement {
  n = new StateController(this, 'c.n');
  render() {
    return html`${this.n.value}/${watch('c.n')}`;
  }
}
customElements.define('by-controller', ByController);

function text() {
  const page = html`<by-mixin></by-mixin> <by-mixin state-key="none"></by-mixin>
    <by-controller></by-controller>`;
  return collectResultSync(render(page))
    .replace(/<[^>]*>/g, '')
    .trim()
    .split(/\s+/);
}

for (const [n, connectedCallback] of [false, true].entries()) {
  test(`a server renders the store and leaves it alone, connectedCallback: ${connectedCallback}`, async () => {
    LitElementRenderer.renderOptions.unshift(() => ({ connectedCallback }));
    await write('c', { n: n + 7 });
    assert.deepEqual(text(), [`${n + 7}m`, '0m', `${n + 7}/${n + 7}`]);
    assert.deepEqual([await keys(), stats().subscriptions], [['c'], 0]);
  });
}
