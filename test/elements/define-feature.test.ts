import { expect } from '@open-wc/testing';
import { defineFeature, observable } from '../../components/plugin.js';
import { bound, mount, settled } from '../support/markup.js';
import { until } from '../support/until.js';

describe('defineFeature', () => {
  it('adds a binding to markup that is already there, and undoes each run', async () => {
    const log = [];
    const page = await bound('<template data-if="on"><p data-tip-top="word"></p></template>', {
      on: true,
      word: 'a',
    });
    defineFeature({
      name: 'tip',
      bindings: {
        'tip-'(context) {
          const text = `${context.suffix} ${context.evaluate(context.source)}`;
          log.push(text);
          return () => log.push(`end ${text}`);
        },
      },
    });
    await settled();
    await page.set('word', 'b');
    await page.set('on', false);
    await page.set('word', 'c');
    expect(log).to.eql(['top a', 'end top a', 'top b', 'end top b']);
  });

  it('runs an inner effect by itself, and ends it with the outer run', async () => {
    const log = [];
    defineFeature({
      name: 'nested',
      bindings: {
        nested(context) {
          const outer = context.evaluate('a');
          context.watch((inner) => void log.push([outer, inner.evaluate('b')]));
        },
      },
    });
    const page = await bound('<p data-nested></p>', { a: 1, b: 1 });
    await page.set('b', 2);
    await page.set('a', 2);
    await page.set('b', 3);
    expect(log.join(' ')).to.equal('1,1 1,2 2,2 2,3');
  });

  it('gives functions addresses and observables, and keeps effects out of bindings', async () => {
    const unit = observable('kg');
    defineFeature({
      name: 'weights',
      functions: {
        weight: {
          takesPath: true,
          call: (context, at) => `${context.read(at)} ${context.follow(unit)}`,
        },
        tare: {
          takesPath: true,
          handlerOnly: true,
          call: (_, { store, path }) => store.write(path, 0),
        },
      },
    });
    const page = await mount(
      `<state-repeat key="sacks"><p data-on-click="tare(item.w)">{{ weight(item.w) }}</p></state-repeat>
       <state-object>{{ tare(sacks) }}</state-object>`,
      {
        sacks: [
          { id: 1, w: 5 },
          { id: 2, w: 7 },
        ],
      },
    );
    expect(page.takeError().message).to.include('Only a data-on handler can call tare()');
    await page.click('p', 1);
    unit.set('lb');
    await settled();
    expect(page.texts('p')).to.eql(['5 lb', '0 lb']);
  });

  for (const [method, wanted] of [
    ['read', 'an address'],
    ['follow', 'an observable()'],
  ]) {
    it(`says that ${method}() needs ${wanted}`, async () => {
      const name = `${method}Text`;
      defineFeature({ name, functions: { [name]: { call: (context) => context[method]('a') } } });
      const page = await mount(`<state-object>{{ ${name}() }}</state-object>`);
      expect(page.takeError().message).to.include(`context.${method}() needs ${wanted}`);
    });
  }

  it('runs an attribute that it declares only while an element has it', async () => {
    const log = [];
    defineFeature({
      name: 'audit',
      attributes: {
        audit(context) {
          log.push(`${context.attribute('audit')} ${context.address().path}`);
          return () => log.push('end');
        },
      },
    });
    const page = await mount(
      '<state-object key="a" audit="{{ level }}"></state-object><state-object key="b"></state-object>',
      { level: 'low' },
    );
    await page.set('level', 'high');
    page.$('state-object').removeAttribute('audit');
    await settled();
    page.$('[key=b]').setAttribute('audit', '');
    await settled();
    expect(log).to.eql(['low a', 'end', 'high a', 'end', ' b']);
  });

  it("shows an attribute's mistake as the element's error", async () => {
    defineFeature({ name: 'keyed', attributes: { keyed: (context) => void context.address() } });
    const page = await mount('<state-object keyed></state-object>');
    expect(page.takeError().message).to.include('"keyed" needs a path');
    expect(page.$('state-object').error.code).to.equal('template');
  });

  it('fills a block, whose nodes stay while its values and aliases change', async () => {
    defineFeature({
      name: 'pick',
      blocks: {
        pick(context) {
          const id = context.evaluate('id');
          if (id) context.show({ values: { $id: id }, aliases: { one: context.source } });
        },
      },
    });
    const page = await bound(
      '<template data-pick="all[id=id]"><p data-on-click="one.n++">{{ $id }} {{ one.n }}</p></template>',
      {
        all: [
          { id: 1, n: 10 },
          { id: 2, n: 20 },
        ],
        id: 1,
      },
    );
    const node = page.$('p');
    await page.set('id', 2);
    await page.click('p');
    expect([page.$('p') === node, page.text('p'), page.store.peek('all.1.n')]).to.eql([
      true,
      '2 21',
      21,
    ]);
    await page.set('id', 0);
    expect(page.$$('p')).to.have.length(0);
  });

  it('fills a block whose template was read before its feature came', async () => {
    const page = await bound(
      '<template data-if="on"><template data-late><p>{{ on }}</p></template></template>',
      { on: 1 },
    );
    defineFeature({ name: 'late', blocks: { late: (context) => context.show() } });
    await settled();
    expect(page.texts('p')).to.eql(['1']);
    await page.set('on', 0);
    expect(page.texts('p')).to.eql([]);
  });

  it('makes any element a control, for data-bind', async () => {
    defineFeature({
      name: 'stars',
      controls: [
        {
          matches: (element) => element.matches('.stars'),
          events: ['rated'],
          read: (element) => element.title.length,
          show: (element, value) => (element.title = '*'.repeat(value ?? 0)),
        },
      ],
    });
    const page = await bound('<div class="stars" data-bind="rating"></div>', { rating: 2 });
    expect(page.$('.stars').title).to.equal('**');
    page.$('.stars').title = '****';
    page.$('.stars').dispatchEvent(new Event('rated'));
    expect(page.store.peek('rating')).to.equal(4);
  });

  it('runs the stages of every feature, and lets one take a submit over', async () => {
    const log = [];
    for (const name of ['first', 'second']) {
      const beforeSend = ({ element }, request) => {
        if (!element.hasAttribute('data-staged')) return;
        log.push(name);
        request.url = 'data:application/json,{"ok":true}';
      };
      defineFeature({ name, submit: { beforeSend } });
    }
    defineFeature({
      name: 'queue',
      submit: {
        deliver({ element, address, newId, request, store }) {
          if (!element.hasAttribute('data-queue')) return undefined;
          return address.store.batch(() => {
            store();
            address.store.add('queue', request({ id: newId }).body);
          });
        },
      },
    });
    const page = await mount(
      '<state-form key="jobs" action="add" url="/none" result="answer" data-staged><input name="what" value="Mow"></state-form>',
    );
    await page.submit();
    expect([log, page.store.peek('answer')]).to.eql([['first', 'second'], { ok: true }]);
    page.$('state-form').setAttribute('data-queue', '');
    await page.submit();
    await until(() => page.saved.length === 2);
    expect(log).to.have.length(2);
    expect(page.store.peek('queue')).to.eql([page.saved[1].data]);
    expect(page.store.peek('jobs.1')).to.eql(page.saved[1].data);
  });

  it('calls the prepare hook of every feature, and a feature that is defined twice once', async () => {
    for (const name of ['x', 'y', 'x']) {
      const prepare = (host) => host.matches('.prepared') && host.append(`{{ '${name}' }}`);
      defineFeature({ name, prepare });
    }
    expect((await mount('<state-object class="prepared"></state-object>')).text()).to.equal('xy');
  });

  for (const [definition, problem] of [
    [undefined, 'needs a name'],
    [{ name: 'a', binding: {} }, '"binding" is unknown'],
    [{ name: 'a', bindings: { 'data-tip'() {} } }, 'without "data-"'],
    [{ name: 'a', blocks: { fine: 1 } }, 'blocks.fine must be a function'],
    [{ name: 'a', functions: { plain() {} } }, '{ call(context, ...args) {} }'],
    [{ name: 'a', attributes: { persist() {} } }, 'no state element has already'],
    [{ name: 'a', attributes: { src() {} } }, 'belongs to the feature "request"'],
    [{ name: 'a', controls: [{ matches() {} }] }, "a control's read"],
    [{ name: 'a', submit: { before() {} } }, 'Use deliver, beforeSend, afterAnswer'],
  ]) {
    it(`refuses a wrong definition: ${problem}`, () => {
      expect(() => defineFeature(definition))
        .to.throw(problem)
        .with.property('code', 'value');
    });
  }
});
