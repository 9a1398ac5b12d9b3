import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { defineFunctions } from '../../components/elements/index.js';
import { press } from '../support/controls.js';
import { bound, spy } from '../support/markup.js';

const fire = (target, type, options) => target.dispatchEvent(new Event(type, options));

for (const [where, wrap] of [
  ['in the page', (html) => html],
  ['in a row', (html) => `<template data-repeat="[1]">${html}</template>`],
]) {
  describe(`more modifiers ${where}`, () => {
    it('.cmd, .control, .slash, .period and .comma', async () => {
      const calls = spy();
      const keys = ['cmd.enter', 'control.enter', 'slash', 'period', 'comma'];
      const page = await bound(
        wrap(`<input ${keys.map((key) => `data-on-keydown.${key}="seen('${key}')"`).join(' ')}>`),
      );
      page.$('input').focus();
      await press('Enter');
      for (const held of ['Meta', 'Control']) {
        await sendKeys({ down: held });
        await press('Enter');
        await sendKeys({ up: held });
      }
      await sendKeys({ type: 'a/.,' });
      expect(calls).to.eql(keys);
    });

    it('hear events with dots and capitals in their names', async () => {
      const calls = spy();
      const page = await bound(
        wrap(`<p data-on-shown.bs.modal.once="seen(1)" data-on-value-changed.camel="seen(2)"
          data-on-close-bs-alert.dot="seen(3)" data-on-job.stop.done="seen(4)"></p>`),
      );
      const types = [
        'shown',
        'shown.bs.modal',
        'shown.bs.modal',
        'value-changed',
        'valueChanged',
        'close.bs.alert',
        'job.stop.done',
      ];
      for (const type of types) fire(page.$('p'), type);
      expect(calls).to.eql([1, 2, 3, 4]);
    });

    it('.capture, .document and .throttle', async () => {
      const calls = spy();
      const page = await bound(
        wrap(`<div data-on-ping.capture="seen('capture')" data-on-pong.document="seen('document')"
          data-on-tick.throttle.60s="seen('tick')"><p data-on-ping="seen('target')"></p></div>`),
      );
      fire(page.$('p'), 'ping');
      fire(document, 'pong');
      for (let i = 0; i < 3; i++) fire(page.$('div'), 'tick');
      expect(calls).to.eql(['capture', 'target', 'document', 'tick']);
    });

    it('.passive cannot cancel', async () => {
      defineFunctions({ cancel: (event) => event.preventDefault() });
      const page = await bound(wrap('<p data-on-ping.passive="cancel" data-on-pong="cancel"></p>'));
      const passes = (type) => fire(page.$('p'), type, { cancelable: true });
      expect([passes('ping'), passes('pong')]).to.eql([true, false]);
    });

    it('.outside waits until its element can be seen', async () => {
      const calls = spy();
      const page = await bound(
        wrap(`<div><dialog data-on-click.outside="seen('dialog')">a</dialog>
          <p popover="manual" data-on-click.outside="seen('popover')">a</p>
          <nav style="display: none"><p style="display: contents" data-on-click.outside="seen('menu')">a</p></nav></div>`),
      );
      document.body.click();
      expect(calls).to.eql([]);
      page.$('dialog').show();
      page.$('[popover]').showPopover();
      page.$('nav').style.display = '';
      document.body.click();
      expect(calls).to.have.members(['dialog', 'popover', 'menu']);
    });

    it('.window ends while a script has its element out of the page', async () => {
      const calls = spy();
      const page = await bound(wrap('<div><p data-on-ping.window="seen(1)"></p></div>'));
      const element = page.$('p');
      element.remove();
      fire(window, 'ping');
      page.$('div').append(element);
      fire(window, 'ping');
      expect(calls).to.eql([1]);
    });
  });
}

describe('a mistake in modifiers', () => {
  for (const [name, quote] of [
    ['click.prevnt', '".prevnt"'],
    ['keydown.mod.enter', '".mod"'],
    ['keyup.entr', 'name of a key'],
    ['focusin.enter', '".enter"'],
    ['close.bs.alert', 'close-bs-alert.dot'],
    ['wheel.passive.prevent', '.passive'],
  ]) {
    it(`is reported for ${name}`, async () => {
      const page = await bound(`<p data-on-${name}="a = 1"></p>`);
      expect(page.takeError().message.split('>: ')[1]).to.include(quote);
    });
  }
});
