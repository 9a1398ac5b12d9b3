/**
 * The built-in type of a value, such as `'Date'`. Unlike `instanceof`, it also knows objects from
 * another realm: a frame, a test runner's sandbox, or the page of a content script.
 */
export function typeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
