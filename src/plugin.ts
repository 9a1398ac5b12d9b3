// The store's half of `statekeep/plugin`. It is all that an add-on may import, ours included.
export { hooksOf } from './plugin/hooks.js';
export type { Claim, PendingWrite, StoreHooks, StoreOption } from './plugin/types.js';
export { resolveStore } from './api/registry.js';
export { StateError, toStateError, type SchemaIssue } from './errors.js';

export { matchesFamily } from './path/family.js';
export { formatPath } from './path/format.js';
export { parsePath, parsePattern } from './path/parse.js';

export { asOneStep, currentStep } from './plugin/steps.js';
export { randomId } from './random-id.js';

export { readJson } from './json/read.js';
export { decodeValue } from './json/decode.js';
export { encodeValue } from './json/encode.js';

export { diff, frozenCopy, mutableCopy } from './plugin/values.js';
export { equal } from './tree/equal.js';
export { pathByIdentity } from './tree/lookup.js';
export { isPlainObject } from './tree/nodes.js';
export { revert } from './tree/tolerant.js';

export type { DefaultStore, Store, TypedStore } from './api/typed.js';
export type { Path, Pattern, Segment, Segments } from './path/segments.js';
export type { PathIn } from './path/types.js';
export type { AnyStore, Change, Unsubscribe, WriteResult } from './store/types.js';
export type { ListEdit, Patch } from './tree/patch.js';
