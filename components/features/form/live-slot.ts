import type { Address } from '../../interop.js';
import { Slot } from '../../template/slot.js';
import type { Field } from './field.js';

/** For `live`: stores fields as they are edited. */
export const liveFields = new Slot<{
  /** Gives nothing where the field has no value to store. */
  store(address: Address, field: Field): Promise<unknown> | undefined;
  storeAll(address: Address, fields: Field[]): Promise<unknown>;
  /** Gives a field an earlier value again; `undefined` removes it. */
  restore(address: Address, field: Field, value: unknown): Promise<void>;
}>('form-live', 'live');
