import { StateError } from '../../src/errors.js';
import type { Segment } from '../../src/path/segments.js';
import { locate } from '../../src/tree/lookup.js';
import { childOf, isContainer, isPlainObject, type Fields } from '../../src/tree/nodes.js';

/** The methods of strings, numbers and lists that change nothing. */
const METHODS = new Set(
  `at charAt charCodeAt codePointAt concat endsWith entries every filter find findIndex findLast
  findLastIndex flat flatMap includes indexOf join keys lastIndexOf localeCompare map normalize
  padEnd padStart reduce reduceRight repeat replace replaceAll slice some split startsWith
  substring toExponential toFixed toLocaleLowerCase toLocaleString toLocaleUpperCase toLowerCase
  toPrecision toReversed toSorted toSpliced toString toUpperCase trim trimEnd trimStart
  with`.split(/\s+/),
);

/** The methods of strings that would take a missing argument as the text "undefined". */
const TAKES_TEXT = new Set(
  'concat endsWith includes indexOf lastIndexOf localeCompare startsWith'.split(' '),
);
const TAKES_CALLBACK = /^(every|filter|find|flatMap|map|reduce|some)/;

/** What to write instead of a method of one of JavaScript's globals. */
const INSTEAD_OF = new Map([
  ['Math', 'round(), floor(), ceil(), abs(), min() or max(), with no "Math" in front'],
  ['Date', 'now(), today() or date(value)'],
  ['JSON', 'json(value)'],
]);

const DOCUMENT_NODE = 9;

/** A member of a string, a file, an event or the like: never code, a window or a document. */
function memberOfLeaf(leaf: unknown, name: string | number): unknown {
  const member = (leaf as Fields)[name] as Fields | undefined;
  if (typeof member === 'function' || name === '__proto__') return undefined;
  const isGlobal = member && (member.window === member || member.nodeType === DOCUMENT_NODE);
  return isGlobal ? undefined : member;
}

/** What `value[segment]` gives in an expression. */
export function memberOf(value: unknown, segment: Segment): unknown {
  // A field of a plain object is what a filter or a sum reads, once for each item of a list.
  if (typeof segment === 'string' && isPlainObject(value)) {
    return Object.hasOwn(value, segment) ? value[segment] : undefined;
  }
  const step = typeof segment === 'object' ? locate(value, segment) : segment;
  if (value == null || step === undefined) return undefined;
  return isContainer(value) ? childOf(value, step) : memberOfLeaf(value, step);
}

/** Reads the members of a reference from `value`, which its name, `path[0]`, stands for. */
export function readMembers(value: unknown, path: readonly Segment[]): unknown {
  for (let i = 1; i < path.length; i++) value = memberOf(value, path[i]!);
  return value;
}

/** A function that does `readMembers` with `path`. Make a new one for each pass over a list. */
export function memberReader(path: readonly Segment[]): (value: unknown) => unknown {
  const [, name] = path;
  if (path.length !== 2 || typeof name !== 'string' || name in Object.prototype)
    return (value) => readMembers(value, path);
  // An ordinary object cannot inherit this name, so there is no need to ask whose field it is.
  return (value) =>
    value != null && Object.getPrototypeOf(value) === Object.prototype
      ? (value as Fields)[name]
      : memberOf(value, name);
}

/** `owner` is the name that `object` was read from, for messages. */
export function callMethod(object: unknown, name: string, args: unknown[], owner = ''): unknown {
  if (!METHODS.has(name)) {
    const instead = INSTEAD_OF.get(owner);
    if (instead) {
      throw new StateError('expression', `Expressions have no ${owner}. Write ${instead}.`);
    }
    throw new StateError(
      'expression',
      `${name}() is not among the methods of expressions, which change nothing. ` +
        'Use add(), remove() or toSorted(), a modifier such as .prevent, or defineFunctions().',
    );
  }
  if (object == null) return undefined;
  if (typeof object === 'string' && TAKES_TEXT.has(name)) args[0] ??= '';
  if (Array.isArray(object) && typeof args[0] !== 'function' && TAKES_CALLBACK.test(name)) {
    throw new StateError('expression', `${name}() needs an arrow function, as in ${name}(x => x).`);
  }
  const method = (Object.getPrototypeOf(object) as Fields | null)?.[name];
  if (typeof method === 'function' && (typeof object !== 'object' || Array.isArray(object))) {
    return method.apply(object, args);
  }
  throw new StateError('expression', `This ${typeof object} has no method ${name}().`);
}
