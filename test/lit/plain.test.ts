import { expect, fixtureSync, nextFrame } from '@open-wc/testing';
import { LitElement } from 'lit';
import { StateElement } from '../../components/lit/index.js';
import { openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';
import { create, mount, textOf } from './support.js';

describe('StateElement under callbacks that do not call super', () => {
  let store;
  beforeEach(() => (store = openStore({ initial: { tide: { metres: 2 } } })));

  function gauge(onConnect = () => {}) {
    return create(
      class extends StateElement(HTMLElement, { key: 'tide', state: { metres: 0 }, store }) {
        connectedCallback() {
          onConnect(this);
        }
        disconnectedCallback() {}
        stateChanged() {
          this.textContent = this.metres;
        }
      },
    );
  }

  it('has the stored value inside connectedCallback, and follows the store', async () => {
    let first;
    const element = await mount(gauge(({ metres }) => (first = metres)));
    await store.write('tide.metres', 4);
    await until(() => element.textContent === '4');
    expect(first).to.equal(2);
  });

  it('starts when it is put into a shadow root much later, stops, and starts again', async () => {
    const element = gauge();
    await nextFrame();
    await nextFrame();
    expect(store.stats().subscriptions).to.equal(0);
    const root = fixtureSync('<div></div>').attachShadow({ mode: 'closed' });
    root.append(element);
    await until(() => element.textContent === '2');
    element.remove();
    await until(() => !store.stats().subscriptions);
    await store.write('tide.metres', 5);
    root.append(element);
    await until(() => element.textContent === '5');
  });
});

describe('stateStatus', () => {
  const label = ({ loading, saved }) => (loading ? 'loading' : saved ? 'saved' : 'saving');

  async function options() {
    const store = openStore(await stored({ tide: { metres: 0 } }));
    return { key: 'tide', state: { metres: 0 }, persist: true, store };
  }

  it('renders a Lit element that reads it', async () => {
    const shown = [];
    class Gauge extends StateElement(LitElement, await options()) {
      render() {
        shown.push(label(this.stateStatus));
        return shown.at(-1);
      }
    }
    const element = await mount(create(Gauge));
    await until(() => textOf(element) === 'saved');
    await element.setState({ metres: 1 });
    await element.updateComplete;
    expect(shown).to.eql(['loading', 'saved', 'saving', 'saved']);
  });

  it('calls stateChanged of a plain element that reads it', async () => {
    class Gauge extends StateElement(HTMLElement, await options()) {
      stateChanged() {
        this.append(`${label(this.stateStatus)};`);
      }
    }
    const element = await mount(create(Gauge));
    await until(() => element.textContent === 'loading;saved;');
  });

  it('gives way to a property of that name', async () => {
    const element = create(StateElement(LitElement, await options()), { stateStatus: 'own' });
    expect(element.stateStatus).to.equal('own');
  });
});
