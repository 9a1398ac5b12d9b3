import { templateError } from '../../template/errors.js';

const FLAGS = [
  ...(['prevent', 'stop', 'once', 'self', 'outside', 'window', 'document'] as const),
  ...(['capture', 'passive', 'debounce', 'throttle', 'camel', 'dot'] as const),
];
const HELD_KEYS = /^(ctrl|shift|alt|meta|cmd)$/;
const WAIT = /^(\d+)(ms|s)?$/;
const WAIT_MS = 250;

/** Short names for keys; any other is `event.key`, in lower case and with or without hyphens. */
const KEYS = new Map(
  Object.entries({
    esc: 'escape',
    space: ' ',
    up: 'arrowup',
    down: 'arrowdown',
    left: 'arrowleft',
    right: 'arrowright',
    slash: '/',
    period: '.',
    comma: ',',
  }),
);

/** The values of `event.key`: one character, or a name from the UI Events standard. */
const KEY =
  /^(.|f\d+|enter|tab|escape|backspace|delete|insert|home|end|(arrow|page)(up|down|left|right)|(caps|num|scroll)lock|control|altgraph|contextmenu|printscreen|pause|clear|help|dead|copy|cut|paste|undo|redo|find|select|cancel|(media|audio|browser|launch|zoom|channel|color|tv)\w+)$/u;

/** The platform's events for which some browsers have no `on…` property. */
const WITHOUT_PROPERTY = /^(focus(in|out)|(composition|touch)(start|update|move|end|cancel))$/;

/** What `data-on-keydown.ctrl.enter.prevent` says. */
export interface Trigger extends Partial<Record<(typeof FLAGS)[number], boolean>> {
  type: string;
  wait: number;
  /** One of these must be the key that was pressed. */
  keys: string[];
  /** All of these must be held down. */
  held: string[];
}

function isPlatformEvent(type: string): boolean {
  const property = `on${type}`;
  return (
    WITHOUT_PROPERTY.test(type) ||
    [window, document, HTMLElement.prototype].some((target) => property in target)
  );
}

/** Adds the modifier `word` to `trigger`, and says whether it is one. */
function addModifier(trigger: Trigger, word: string, previous: string | undefined): boolean {
  const flag = FLAGS.find((known) => known === word);
  const wait = (previous === 'debounce' || previous === 'throttle') && WAIT.exec(word);
  const key = KEYS.get(word) ?? word.replace(/\b-\b/g, '');
  if (flag) trigger[flag] = true;
  else if (HELD_KEYS.test(word)) trigger.held.push(`${word === 'cmd' ? 'meta' : word}Key`);
  else if (wait) trigger.wait = Number(wait[1]) * (wait[2] === 's' ? 1000 : 1);
  else if (trigger.type.startsWith('key') && KEY.test(key)) trigger.keys.push(key);
  else return false;
  return true;
}

export function readTrigger(name: string): Trigger {
  const [type = '', ...words] = name.split('.');
  let trigger: Trigger = { type, wait: WAIT_MS, keys: [], held: [] };
  for (const [i, word] of words.entries()) {
    if (addModifier(trigger, word, words[i - 1])) continue;
    if (isPlatformEvent(type)) {
      const orKey = type.startsWith('key') ? ', or the name of a key' : '';
      const dotted = `For an event with dots in its name, write ${[type, ...words].join('-')}.dot.`;
      const remedy = `Use .${FLAGS.join(', .')}${orKey}. ${dotted}`;
      throw templateError(`".${word}" is no modifier of "${type}". ${remedy}`);
    }
    // All up to here is the event's name, as in `shown.bs.modal`.
    trigger = {
      type: [type, ...words.slice(0, i + 1)].join('.'),
      wait: WAIT_MS,
      keys: [],
      held: [],
    };
  }
  if (trigger.dot) trigger.type = trigger.type.replaceAll('-', '.');
  if (trigger.camel) {
    trigger.type = trigger.type.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  }
  if (trigger.passive && trigger.prevent) {
    throw templateError('A .passive listener cannot .prevent. Leave one of them out.');
  }
  // Beside another key, `.control` is held down, and is no alternative to that key.
  if (trigger.keys.length > 1 && trigger.keys.includes('control')) {
    trigger.keys = trigger.keys.filter((key) => key !== 'control');
    trigger.held.push('ctrlKey');
  }
  return trigger;
}

/** Some browsers end a composition before its last key arrives, and mark that key like this. */
const IME_KEY_CODE = 229;

/** Whether `event` has the keys that `trigger` asks for. */
export function hasKeys({ keys, held }: Trigger, event: Event): boolean {
  if (!held.every((name) => event[name as keyof Event])) return false;
  if (!keys.length) return true;
  const { key, isComposing, keyCode } = event as KeyboardEvent;
  return !isComposing && keyCode !== IME_KEY_CODE && keys.includes(key?.toLowerCase());
}
