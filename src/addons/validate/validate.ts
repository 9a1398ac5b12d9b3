import {
  equal,
  formatPath,
  hooksOf,
  isPlainObject,
  matchesFamily,
  parsePattern,
  pathByIdentity,
  resolveStore,
  StateError,
  type AnyStore,
  type DefaultStore,
  type Path,
  type PathIn,
  type SchemaIssue,
  type Segment,
  type TypedStore,
  type Unsubscribe,
} from '../../plugin.js';
import { expand, touchedBy, type Get } from './targets.js';

type Issues = readonly SchemaIssue[];

/** A schema of any library that follows Standard Schema, such as Zod, Valibot or ArkType. */
export interface StandardSchema {
  readonly '~standard': {
    validate(value: unknown): { readonly issues?: Issues } | Promise<unknown>;
  };
}

type Before<Text, End extends string> = Text extends `${infer Start}${End}${string}` ? Start : Text;
type KeyOf<P> = Before<Before<P, '.'>, '['>;

/** A path with wildcards into the store `S`, if that has a type. */
type PatternIn<S, P extends Path> =
  S extends TypedStore<infer State>
    ? unknown extends State
      ? P
      : KeyOf<P> extends `${string}*${string}`
        ? P
        : PathIn<State, P, 'sub'>
    : P;

/** One value that breaks the schema. */
interface Fault {
  readonly path: Segment[];
  readonly value: unknown;
  readonly issues: Issues;
}

function stepsOf({ path = [] }: SchemaIssue): Segment[] {
  return [...path].map((step) => (typeof step === 'object' ? step.key : step) as Segment);
}

function valueOf(issue: SchemaIssue, { value }: Fault): unknown {
  return stepsOf(issue).reduce<unknown>((parent, step) => Object(parent)[step as string], value);
}

/** Whether a value has only the issues that it had before, on parts that have not changed. */
function isNoWorse(now: Fault, before: Fault | undefined): boolean {
  return now.issues.every((issue) =>
    before?.issues.some(
      (old) =>
        old.message === issue.message &&
        equal(stepsOf(old), stepsOf(issue)) &&
        equal(valueOf(old, before), valueOf(issue, now)),
    ),
  );
}

function toError({ path, issues }: Fault, outcome: string): StateError {
  const [first] = issues;
  const where = formatPath([...path, ...(first ? stepsOf(first) : [])]);
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : '';
  const problem = `${first?.message.replace(/\.$/, '') ?? 'the schema refuses it'}${more}`;
  const error = new StateError('invalid', `"${where}" is not valid: ${problem}. ${outcome}.`, {
    path: formatPath(path),
  });
  return Object.assign(error, { issues: [...issues] });
}

/**
 * Refuses this store's writes that would break `schema` at `path`, which may hold wildcards. A value
 * from anywhere else is kept, and shows as the error of its key. Gives the function that stops it.
 */
export function validate<const P extends Path, S extends AnyStore | string = DefaultStore>(
  path: PatternIn<S, P>,
  schema: StandardSchema,
  options: { store?: S } = {},
): Unsubscribe {
  const store = resolveStore(options.store);
  const hooks = hooksOf(store);
  const pattern = parsePattern(path as Path);
  const keys = typeof pattern[0] === 'string' ? pattern[0] : '*';
  if (typeof schema?.['~standard']?.validate !== 'function') {
    const message = `validate() of "${keys}" needs a Standard Schema, such as one of Zod, Valibot or ArkType.`;
    throw new StateError('value', message, { path: keys });
  }
  /** Stored nodes never change, so each is checked once. */
  const checked = new WeakMap<object, Issues | undefined>();
  /** The invalid values that have come from elsewhere: by key, and then by path. */
  const known = new Map<string, Map<string, Fault>>();
  const source = Symbol();

  function issuesOf(value: unknown): Issues | undefined {
    const isNode = typeof value === 'object' && value !== null;
    if (isNode && checked.has(value)) return checked.get(value);
    const result = schema['~standard'].validate(value);
    if (result instanceof Promise) {
      result.catch(() => {});
      const message = `The schema of "${keys}" is async, or has thrown. validate() needs its answer at once.`;
      throw new StateError('value', message, { path: keys });
    }
    if (isNode) checked.set(value, result.issues);
    return result.issues;
  }

  function faultsAt(paths: Segment[][], get: Get): Fault[] {
    return paths.flatMap((at) => {
      const value = get(at);
      // A key, an item or an entry may go. Only a named field of an object can be missing.
      const isField = at.length > 1 && typeof pattern.at(-1) === 'string';
      if (value === undefined && !(isField && isPlainObject(get(at.slice(0, -1))))) return [];
      const issues = issuesOf(value);
      if (!issues) return [];
      const [key] = at as [string];
      return { path: pathByIdentity({ [key]: get([key]) }, at), value, issues };
    });
  }

  /** Looks at the whole of a key, and shows what it finds in the key's status. */
  function review(key: string): void {
    const faults = faultsAt(expand(pattern, [key], hooks.get), hooks.get);
    const [first] = faults;
    const shown = known.get(key)?.values().next().value;
    if (first) known.set(key, new Map(faults.map((fault) => [formatPath(fault.path), fault])));
    else known.delete(key);
    if (first?.issues === shown?.issues) return;
    const error = first && toError(first, 'It is kept as it is, until a write mends it');
    hooks.setProgress([key], error && { loading: false, error }, source);
  }

  const endings = [
    hooks.checkWrite([keys], ({ patches, get }) => {
      const refused = faultsAt(touchedBy(pattern, patches, get), get).find((fault) => {
        return !isNoWorse(fault, known.get(fault.path[0] as string)?.get(formatPath(fault.path)));
      });
      if (refused) throw toError(refused, 'Nothing has changed');
    }),
    hooks.onLoad((key) => matchesFamily(keys, key) && review(key)),
    hooks.onPatches(({ patches, origin }) => {
      for (const key of new Set(patches.map(({ path }) => path[0] as string))) {
        if (!matchesFamily(keys, key)) continue;
        const isChecked = origin === 'local' && !hooks.isClaimed(key);
        const own = isChecked ? [] : patches.filter(({ path }) => path[0] === key);
        if (known.has(key) || faultsAt(touchedBy(pattern, own, hooks.get), hooks.get).length)
          review(key);
      }
    }),
  ];
  const stop = (): void => {
    for (const end of endings) end();
    for (const key of known.keys()) hooks.setProgress([key], undefined, source);
    known.clear();
  };
  try {
    for (const key of store.stats().resident) if (matchesFamily(keys, key)) review(key);
  } catch (error) {
    stop();
    throw error;
  }
  return stop;
}
