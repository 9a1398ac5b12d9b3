import {
  formatPath,
  hooksOf,
  isPlainObject,
  parsePath,
  resolveStore,
  StateError,
  type Path,
  type StoreOption,
} from '../plugin.js';

interface Guarded<State> {
  target: State;
  /** Gets the event's payload; a falsy answer bars the way. It must be synchronous and pure. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- an unannotated payload is of any type
  guard?: (payload: any) => unknown;
}

/** Where an event leads. Of a list, the first that its guard allows is taken. */
type Transition<State> = State | Guarded<State> | readonly (State | Guarded<State>)[];

type Events<State> = Record<string, Transition<State>>;

export interface MachineOptions<State extends string = string> extends StoreOption {
  /** The state to start in, unless one is stored. */
  initial: NoInfer<State>;
  /** Each state with its events, bare or under `on`: `{ idle: { start: 'running' }, running: {} }`. */
  states: Record<State, NoInfer<Events<State> | { on: Events<State> }>>;
}

/** A finite state machine whose state is a value in the store. */
export interface Machine<State extends string = string> {
  /** The present state; `undefined` while its key is loading. */
  state(): State | undefined;
  /** Whether `send` would take a transition now. */
  can(event: string, payload?: unknown): boolean;
  /** Takes the event's transition, if it has one now, and resolves to the state after that. */
  send(event: string, payload?: unknown): Promise<State>;
  /** Lets the key leave memory again. The state stays in the store. */
  stop(): void;
}

type Transitions = Map<unknown, Map<string, Guarded<string>[]>>;

function fault(path: string, problem: string): StateError {
  return new StateError('value', `The machine at "${path}" ${problem}.`, { path });
}

/** Checks the description, and brings every transition into one form. */
function readTable(path: string, { initial, states }: MachineOptions): Transitions {
  if (!isPlainObject(states)) throw fault(path, 'needs { initial, states } as its second argument');
  const checkState = (state: unknown, where: string): void => {
    if (typeof state === 'string' && Object.hasOwn(states, state)) return;
    const known = Object.keys(states).join(', ');
    throw fault(path, `has "${String(state)}" as ${where}. Use one of its states: ${known}`);
  };
  checkState(initial, 'its initial state');

  const table: Transitions = new Map();
  for (const [state, node] of Object.entries(states)) {
    // `on` may also be an event's name, as in a light switch.
    const { on } = Object(node) as { on?: unknown };
    const events = (isPlainObject(on) && !('target' in on) ? on : (node ?? {})) as Events<string>;
    table.set(state, new Map());
    for (const [event, transition] of Object.entries(events)) {
      const where = `"${event}" in "${state}"`;
      const ways = [transition].flat().map((way) => {
        const { target, guard, ...rest } = (
          isPlainObject(way) ? way : { target: way }
        ) as Guarded<string>;
        if (Object.keys(rest).length || (guard !== undefined && typeof guard !== 'function')) {
          throw fault(path, `cannot read ${where}. Give a state, or { target, guard: () => … }`);
        }
        checkState(target, `the target of ${where}`);
        return { target, guard };
      });
      table.get(state)!.set(event, ways);
    }
  }
  return table;
}

/**
 * Keeps a state machine's present state at `path`, so markup shows it, `persistKey` keeps
 * it and other tabs follow it. Each `send` is atomic, as `update` is.
 */
export function machine<State extends string>(
  path: Path,
  description: MachineOptions<State>,
  options: StoreOption = {},
): Machine<State> {
  const segments = parsePath(path);
  const text = formatPath(segments);
  const table = readTable(text, (description ?? {}) as MachineOptions<string>);
  const { initial } = description;
  const store = resolveStore(options.store ?? description.store);
  const hooks = hooksOf(store);

  const targetOf = (state: unknown, event: string, payload: unknown): State | undefined => {
    const ways = table.get(state)?.get(event);
    return ways?.find(({ guard }) => !guard || guard(payload))?.target as State | undefined;
  };

  const state = (): State | undefined =>
    store.peek<State>(segments) ?? (hooks.readiness(segments[0]) === true ? initial : undefined);

  async function send(event: string, payload?: unknown): Promise<State> {
    const { data } = await store.update<State | undefined>(segments, (stored) => {
      const from = stored ?? initial;
      if (table.has(from)) return targetOf(from, event, payload) ?? from;
      throw fault(text, `is in "${String(from)}", which is none of its states. reset() that path`);
    });
    return data!;
  }

  store.init(segments, initial).catch((error: StateError) => hooks.report(error));
  // `can` answers at once, so the key has to stay in memory.
  const stop = hooks.observe(segments);
  const can = (event: string, payload?: unknown): boolean =>
    targetOf(state(), event, payload) !== undefined;
  return { state, can, send, stop };
}
