import { isId } from '../../../src/path/segments.js';
import { randomId } from '../../../src/random-id.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { Address } from '../../interop.js';
import type { FormController } from './controller.js';
import type { ControlContents } from './field-bindings.js';
import { applyWrites, replace } from './save.js';
import type { StateFormBase } from './state-form-base.js';
import type { FormValue } from './value.js';

/** A submit that has passed validation. */
export interface Accepted {
  address: Address | undefined;
  key: string;
  form: FormValue;
  /** The form's value, after the schema and the listeners. */
  data: unknown;
  /** The stored value that the form was showing. */
  stored: unknown;
  /** What the controls contained. */
  typed: ControlContents;
  /** The id for the item that `action="add"` makes, unless a field supplies one. */
  newId: string | undefined;
}

/** A random id, if a submit of `data` adds an item that has none. */
export function newIdFor(
  { mode }: StateFormBase,
  form: FormValue,
  data: unknown,
): string | undefined {
  const value = mode === 'add' && form.storable(data);
  return isPlainObject(value) && (value.id ?? '') === '' ? randomId() : undefined;
}

/** The item that `action="add"` makes. */
function itemOf({ form, data, newId }: Accepted): unknown {
  const value = form.storable(data);
  return newId ? { ...(value as object), id: newId } : value;
}

async function add({ store, path }: Address, item: unknown): Promise<unknown> {
  return (await store.add(path, item)).data[0];
}

/** Stores a submit, and gives the value that is there now, or the new item. */
export async function store({ element }: FormController, accepted: Accepted): Promise<unknown> {
  const { address, form, data, stored } = accepted;
  if (!address) return undefined;
  if (element.mode === 'add') return add(address, itemOf(accepted));
  const value = form.storable(data);
  return element.mode === 'set'
    ? replace(address, value)
    : applyWrites(address, form.writes(value), stored);
}

/** Stores a submit as `store` does, and starts the form afresh. */
export async function storeAndRestart(
  controller: FormController,
  accepted: Accepted,
): Promise<unknown> {
  const { address, typed } = accepted;
  if (!address || controller.element.mode !== 'add') {
    const result = await store(controller, accepted);
    controller.restart(typed);
    return result;
  }
  // The form is cleared at once for the next item, and filled again on a failure.
  const item = itemOf(accepted);
  const added = add(address, item);
  controller.restart(typed);
  try {
    return await added;
  } catch (error) {
    // On a full disk the item stays in memory, and typing it again would double it.
    const id = isPlainObject(item) ? item.id : undefined;
    if (!isId(id) || !address.store.peek([...address.path, { id }]))
      controller.bindings.restore(typed);
    throw error;
  }
}
