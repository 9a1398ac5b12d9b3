import { templateError } from '../errors.js';

const FLAGS = ['prevent', 'stop', 'once', 'self', 'outside', 'window', 'debounce'] as const;
const HELD_KEYS = /^(ctrl|shift|alt|meta)$/;
const WAIT = /^(\d+)(ms)?$/;
const DEBOUNCE_MS = 250;

/** Short names for keys; any other is `event.key`, in lower case and with or without hyphens. */
const KEYS: Record<string, string> = {
  esc: 'escape',
  space: ' ',
  up: 'arrowup',
  down: 'arrowdown',
  left: 'arrowleft',
  right: 'arrowright',
};

/** What `data-on-keydown.ctrl.enter.prevent` says. */
export interface Trigger extends Partial<Record<(typeof FLAGS)[number], boolean>> {
  type: string;
  wait: number;
  /** One of these must be the key that was pressed. */
  keys: string[];
  /** All of these must be held down. */
  held: string[];
}

export function readTrigger(name: string): Trigger {
  const [type = '', ...modifiers] = name.split('.');
  const trigger: Trigger = { type, wait: DEBOUNCE_MS, keys: [], held: [] };
  for (const [i, word] of modifiers.entries()) {
    const flag = FLAGS.find((known) => known === word);
    if (flag) trigger[flag] = true;
    else if (HELD_KEYS.test(word)) trigger.held.push(`${word}Key`);
    else if (modifiers[i - 1] === 'debounce' && WAIT.test(word)) trigger.wait = parseInt(word);
    else if (type.startsWith('key')) trigger.keys.push(KEYS[word] ?? word.replace(/\b-\b/g, ''));
    else throw templateError(`".${word}" is no modifier of "${type}". Use .${FLAGS.join(', .')}.`);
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
