import { expect } from '@open-wc/testing';
import { fill } from '../support/controls.js';
import { patchMethod } from '../support/database.js';
import { mount } from '../support/markup.js';

const STEPS = `<state-form key="job" live send="value" url="/jobs"><p data-error-for></p>
  <template data-if="step === 1"><input name="site.name"></template>
  <template data-else><input name="site.note"><input type="password" name="pin"></template></state-form>`;

describe('a form in steps', () => {
  it('sends the fields of all steps, and stores no secret', async () => {
    const bodies = [];
    patchMethod(
      globalThis,
      'fetch',
      async (_, url, { body }) => (bodies.push(JSON.parse(body)), new Response()),
    );
    const page = await mount(STEPS, { step: 1, job: { tags: ['a'] } });
    fill(page.field('site.name'), 'Mill');
    await page.set('step', 2);
    fill(page.field('site.note'), 'Wet');
    fill(page.field('pin'), '1234');
    await page.submit();
    const job = { tags: ['a'], site: { name: 'Mill', note: 'Wet' } };
    expect([bodies, page.store.peek('job')]).to.eql([[{ ...job, pin: '1234' }], job]);
  });

  it("reports a schema's issue with a field that is not rendered", async () => {
    const page = await mount(STEPS, { step: 2 });
    const issues = [{ message: 'Give a name.', path: ['site', 'name'] }];
    page.$('state-form').schema = { '~standard': { validate: () => ({ issues }) } };
    await page.submit();
    expect(page.text('p')).to.equal('site.name: Give a name.');
  });

  it('reports a hidden field that the browser refuses', async () => {
    const page = await mount(
      '<state-form key="job"><p data-error-for></p><label hidden>Town <input name="town" required></label></state-form>',
    );
    await page.submit();
    expect(page.text('p')).to.equal(`Town: ${page.field('town').validationMessage}`);
    expect(page.$('state-form').error.path).to.equal('town');
  });
});
