import { createStore, persistKey, validate } from 'statekeep';
import { z } from 'zod';
import * as v from 'valibot';
import { type } from 'arktype';

declare module 'statekeep' {
  interface StateSchema {
    expenses: { id: string; amount: number }[];
  }
}

validate('expenses.*', z.object({ amount: z.number() }));
validate('expenses.*.amount', v.number());
validate(['expenses', '*'], type({ amount: 'number' }));
validate('doc-*.title', z.string());
validate('anything', z.string(), { store: 'other' });
validate('anything', z.string(), { store: createStore() });
validate('count', z.number(), { store: createStore<{ count: number }>() });
// @ts-expect-error -- no such key
validate('expense.*', z.object({}));
// @ts-expect-error -- no such field
validate('expenses.*.sum', z.number());
// @ts-expect-error -- no such key in this store
validate('expenses', z.number(), { store: createStore<{ count: number }>() });
// @ts-expect-error -- not a schema
validate('expenses', () => true);

// Without the switch in TypeOptions, any key can be persisted.
persistKey('anything');
