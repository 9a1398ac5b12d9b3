import { expect } from '@open-wc/testing';
import { type } from 'arktype';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';
import { importState, request, undoable, validate } from '../../src/index.js';
import { rejection, thrown } from '../support/errors.js';
import { heard, openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';

const SCHEMAS = {
  Zod: z.object({ id: z.string(), amount: z.number() }),
  Valibot: v.object({ id: v.string(), amount: v.number() }),
  ArkType: type({ id: 'string', amount: 'number' }),
};
const RENT = { id: 'rent', amount: 500 };

function expenses(schema = SCHEMAS.Zod, list = [RENT]) {
  const store = openStore({ initial: { expenses: list } });
  return [store, validate('expenses.*', schema, { store })];
}

/** A schema that counts its calls. */
function counting(isValid) {
  const schema = {
    calls: 0,
    '~standard': {
      validate(value) {
        schema.calls++;
        return isValid(value) ? { value } : { issues: [{ message: 'Wrong' }] };
      },
    },
  };
  return schema;
}

describe('validate', () => {
  for (const [library, schema] of Object.entries(SCHEMAS)) {
    it(`refuses a write that breaks a schema of ${library}, with its issues`, async () => {
      const [store, stop] = expenses(schema);
      const notices = heard(store, 'expenses');
      const error = await rejection(store.write('expenses.0.amount', 'much'), 'invalid');
      expect(error.message).to.match(/^"expenses\[id="rent"\].amount" is not valid: .*number/);
      expect([error.path, error.issues.length]).to.eql(['expenses[id="rent"]', 1]);
      await rejection(store.add('expenses', { id: 'tea' }), 'invalid');
      await rejection(store.clear('expenses.0.amount'), 'invalid');
      expect([store.peek('expenses'), notices]).to.eql([[RENT], []]);
      await store.add('expenses', { id: 'tea', amount: 3 });
      stop();
      await store.write('expenses.0.amount', 'much');
    });
  }

  it('stores the value as it was given, and not what the schema makes of it', async () => {
    const [store] = expenses(z.object({ amount: z.coerce.number() }));
    await store.add('expenses', { amount: '7', note: 'kept' });
    expect(store.peek('expenses.1')).to.eql({ amount: '7', note: 'kept' });
  });

  it('lets items and keys go, and wants a named field of an object that is there', async () => {
    const store = openStore({ initial: { user: { name: 'Ada' } } });
    validate('user.name', z.string(), { store });
    validate('user', z.object({}), { store });
    await rejection(store.clear('user.name'), 'invalid');
    await store.clear('user');
    await rejection(store.write('user.age', 3), 'invalid');
  });

  it('holds for undo, requests and backups', async () => {
    const store = openStore({ initial: { expenses: [{ id: 'rent' }] } });
    const history = undoable('expenses', { store });
    await store.write('expenses.0.amount', 500);
    validate('expenses.*', SCHEMAS.Zod, { store });
    await rejection(history.undo(), 'invalid');
    await rejection(
      request('expenses', () => [{ id: 1 }], { store }),
      'invalid',
    );
    await rejection(importState({ other: 1, expenses: [7] }, { store }), 'invalid');
    expect([store.peek('expenses'), store.peek('other'), history.canUndo()]).to.eql([
      [RENT],
      undefined,
      true,
    ]);
  });

  it('checks only the records that a write touches', async () => {
    const schema = counting(() => true);
    const [store] = expenses(
      schema,
      Array.from({ length: 1000 }, (_, id) => ({ id, n: 0 })),
    );
    schema.calls = 0;
    await store.write('expenses[id=7].n', 1);
    await store.add('expenses', { id: -1 });
    await store.move('expenses.5', 0);
    await store.remove('expenses', ({ id }) => id === 9);
    await store.update('expenses', (list) => void list[100].n++);
    await store.write('other', 1);
    expect(schema.calls).to.equal(3);
  });

  it('keeps an invalid value from disk, says so, and takes the writes that mend it', async () => {
    const bad = { id: 7, amount: 'much' };
    const store = openStore(await stored({ expenses: [RENT, bad] }), 'expenses');
    validate('expenses.*', SCHEMAS.Zod, { store });
    expect(await store.read('expenses.1')).to.eql(bad);
    expect(store.status('expenses').error).to.include({ code: 'invalid', path: 'expenses[id=7]' });
    await store.write('expenses.0.amount', 600);
    await rejection(store.write('expenses.1.amount', 'more'), 'invalid');
    await store.write('expenses.1.amount', 2);
    expect(store.status('expenses').error.issues).to.have.length(1);
    await store.write('expenses.1.id', 'tea');
    expect(store.status('expenses').error).to.equal(undefined);
  });

  it("keeps another tab's invalid value, beside the progress of a request", async () => {
    const name = await stored({ expenses: [RENT] });
    const store = openStore(name, 'expenses');
    const stop = validate('expenses.*', SCHEMAS.Zod, { store });
    await store.read('expenses');
    await openStore(name, 'expenses').add('expenses', 'junk');
    await until(() => store.status('expenses').error);
    await request('expenses', () => undefined, { store });
    expect([store.peek('expenses.1'), store.status('expenses').error.code]).to.eql([
      'junk',
      'invalid',
    ]);
    stop();
    expect(store.status('expenses').error).to.equal(undefined);
  });

  it('covers a family of keys, and an item named by any field', async () => {
    const store = openStore({
      initial: {
        parts: [
          { id: 1, sku: 'a', n: 1 },
          { id: 2, sku: 'b', n: 1 },
        ],
      },
    });
    validate('doc-*.title', z.string(), { store });
    validate('parts[sku=b].n', z.number(), { store });
    await rejection(store.write('doc-1', { title: 1 }), 'invalid');
    await rejection(store.write('parts.1.n', 'x'), 'invalid');
    await store.write('parts.0.n', 'x');
  });

  it('names what is no schema, and one that is async', async () => {
    const store = openStore();
    expect(thrown(() => validate('a', () => true, { store })).message).to.match(/Standard Schema/);
    validate(
      'a',
      z.number().refine(async () => true),
      { store },
    );
    expect((await rejection(store.write('a', 1), 'value')).message).to.match(/is async/);
  });

  for (const hasIds of [true, false]) {
    it(`refuses just the batches that leave a bad value, ${hasIds ? 'with' : 'without'} ids`, async () => {
      const n = fc.integer({ min: -1, max: 4 });
      const step = fc.tuple(fc.nat(7), fc.nat(3), fc.nat(3), n);
      const property = fc.asyncProperty(fc.array(step, { maxLength: 6 }), async (steps) => {
        let nextId = 0;
        const item = (tag) => ({ ...(hasIds && { id: nextId++ }), tags: [1, tag] });
        const initial = { list: [item(1), item(2), item(3), item(4)] };
        const [free, checked] = [openStore({ initial }), openStore({ initial })];
        validate('list.*.tags.*', z.number().min(0), { store: checked });
        const calls = steps.map(([kind, a, b, tag]) => {
          const fresh = item(tag);
          return [
            (store) => store.add('list', fresh),
            (store) => store.clear(['list', a]),
            (store) => store.update('list', (list) => void list.splice(a, 0, fresh)),
            (store) => store.update('list', (list) => void list.reverse()),
            (store) => store.update(['list', a], (one) => void one?.tags.splice(b, 0, tag)),
            (store) => store.update(['list', a], (one) => void one?.tags.splice(b, 1)),
            (store) => store.update(['list', a], (one) => void (one && (one.tags[0] = tag))),
            (store) =>
              store.update(['list', a], (one) => void (one && hasIds && (one.id = fresh.id))),
          ][kind];
        });
        const run = (store) => store.batch(() => calls.forEach((call) => call(store)));
        await run(free);
        const isValid = free.peek('list').every(({ tags }) => tags.every((tag) => tag >= 0));
        expect(
          await run(checked).then(
            () => true,
            ({ code }) => code,
          ),
        ).to.equal(isValid || 'invalid');
        expect(checked.peek('list')).to.eql(isValid ? free.peek('list') : initial.list);
      });
      await fc.assert(property, { seed: 5, numRuns: 1500 });
    });
  }
});
