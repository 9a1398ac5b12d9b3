import { StateError } from '../../../src/errors.js';
import { formatPath } from '../../../src/path/format.js';
import { parsePath } from '../../../src/path/parse.js';
import type { Segment } from '../../../src/path/segments.js';
import type { Address } from '../../interop.js';
import type { FieldIndex } from './field-index.js';
import type { Problem } from './messages.js';

/** The problems in an `invalid` error about a write to the form's value at `address`. Any other has none. */
export function problemsOfRefusal(
  error: unknown,
  fields: FieldIndex,
  address: Address | undefined,
  isNewItem: boolean,
): Problem[] {
  if (!(error instanceof StateError) || !error.issues || !address) return [];
  const start = error.path ? parsePath(error.path) : [];
  return error.issues.map(({ message, path = [] }) => {
    const steps = path.map((part) => (typeof part === 'object' ? part.key : part) as Segment);
    const own = [...start, ...steps].slice(address.path.length + Number(isNewItem));
    const field = fields.byPath.get(formatPath(own));
    return { key: formatPath(own), message, controls: field?.controls ?? [], external: true };
  });
}
