/**
 * A random id of digits and small letters: 7 characters and 32 bits for each of its `words`. Unlike
 * `crypto.randomUUID`, it also works on pages served without TLS.
 */
export function randomId(words = 3): string {
  const numbers = crypto.getRandomValues(new Uint32Array(words));
  return Array.from(numbers, (number) => number.toString(36).padStart(7, '0')).join('');
}
