import { expect } from '@open-wc/testing';
import { StateError } from '../../src/index.js';

/** The error that `promise` rejects with. Given a `code`, it must be a StateError with that code. */
export async function rejection(promise, code?) {
  const error = await promise.then(
    () => expect.fail(`expected ${code ? `a ${code} error` : 'an error'}, but it resolved`),
    (reason) => reason,
  );
  if (code) {
    expect(error).to.be.instanceOf(StateError);
    expect(error.code, error.message).to.equal(code);
  }
  return error;
}

/** The error that `work` throws. */
export function thrown(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw.');
}
