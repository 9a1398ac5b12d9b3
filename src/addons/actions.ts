import { hooksOf, resolveStore, StateError, type AnyStore, type DefaultStore } from '../plugin.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- an unannotated payload is of any type
type Action<S> = (store: S, payload: any) => unknown;

type ActionArguments<A> = A extends (store: never, ...payload: infer P) => unknown ? P : never;
type Result<A> = A extends (...args: never) => infer R ? Promise<Awaited<R>> : never;

/** What `actions` gives: each action as a function of its payload, and `dispatch`. */
export type Actions<Table> = {
  [Name in keyof Table]: (...payload: ActionArguments<Table[Name]>) => Result<Table[Name]>;
} & {
  /** Runs the action of that name. */
  dispatch<Name extends keyof Table>(
    name: Name,
    ...payload: ActionArguments<Table[Name]>
  ): Result<Table[Name]>;
};

/** `target` with each of its calls, and those of its handles, made through `run`. */
function through<T extends object>(target: T, run: (call: () => unknown) => unknown): T {
  return new Proxy(target, {
    get(_, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]) => {
        const result = run(() => member.apply(target, args));
        return name === 'at' ? through(result as object, run) : result;
      };
    },
  });
}

/**
 * Names the ways in which state changes. Each action gets the store and one payload, runs at the
 * call, and gives a promise of its result. What it writes to that store, also after an `await`,
 * shows under its name in the inspector.
 */
export function actions<Table extends Record<string, Action<S>>, S extends AnyStore = DefaultStore>(
  table: Table,
  options: { store?: S | string } = {},
): Actions<Table> {
  const store = resolveStore(options.store);
  const named = new Map<string, (payload: unknown) => Promise<unknown>>();

  for (const [name, action] of Object.entries(table ?? {})) {
    if (name === 'dispatch') {
      throw new StateError('value', 'The action name "dispatch" is taken. Choose another.');
    }
    if (typeof action !== 'function') {
      const message = `The action "${name}" must be a function: (store, payload) => { … }.`;
      throw new StateError('value', message);
    }
    const run = (call: () => unknown): unknown => hooksOf(store).labelled(name, call);
    const labelled = through(store, run) as AnyStore as S;
    named.set(name, async (payload) => run(() => action(labelled, payload)));
  }

  async function dispatch(name: string, payload: unknown): Promise<unknown> {
    const action = named.get(name);
    if (action) return action(payload);
    const known = [...named.keys()].join(', ');
    throw new StateError('value', `There is no action "${String(name)}". Use one of: ${known}.`);
  }

  return { ...Object.fromEntries(named), dispatch } as unknown as Actions<Table>;
}
