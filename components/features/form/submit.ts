import { readAnswer } from '../../../src/http/fetch.js';
import { StateError, toStateError } from '../../../src/errors.js';
import { formatPath } from '../../../src/path/format.js';
import { isId } from '../../../src/path/segments.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import { uid } from '../../template/uid.js';
import { collect, problemOfIssue, unreadableIn } from './collect.js';
import { FormValue } from './data.js';
import type { Fields, Snapshot } from './fields.js';
import { fire, type FormHost, type Target } from './host.js';
import type { Problem } from './messages.js';
import { applyWrites, replace } from './save.js';
import { sendForm } from './transport.js';

/** What a submit needs of its form. */
export interface Submitting {
  host: FormHost;
  fields: Fields;
  /** Shows why the submit cannot go on. */
  refuse(problems: Problem[]): void;
  /** Turns away further submits until this one has ended. */
  lock(): void;
  /** Makes `settled()` wait for the end of this submit. Not for a server, which may never answer. */
  keepUnsettled(): void;
  /** Starts the form afresh after a save, but for what was typed since `submitted` was taken. */
  finish(submitted: Snapshot): void;
}

/** What `state-saved` tells. */
export interface Saved {
  /** The form's path, or `''` where it has no `key`. */
  key: string;
  /** The value there now; for `action="add"`, the new item. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a form's value has no known type
  data: any;
}

/** A submit is saved, refused for the user to correct, or cancelled. Any other end rejects. */
export type Outcome = Saved | StateError | undefined;

/** The form is cleared at once, for the next item to be typed, and filled again on a failure. */
async function add(
  context: Submitting,
  target: Target,
  value: unknown,
  typed: Snapshot,
): Promise<unknown> {
  const { store, path } = target;
  if (isPlainObject(value) && (value.id ?? '') === '') value = { ...value, id: uid() };
  const added = store.add(path, value);
  context.finish(typed);
  try {
    return (await added).data[0];
  } catch (error) {
    // On a full disk the item stays in memory, and typing it again would double it.
    const id = isPlainObject(value) ? value.id : undefined;
    if (!isId(id) || !store.peek([...path, { id }])) context.fields.restore(typed);
    throw error;
  }
}

/**
 * One submit, from reading the fields to the server's answer. Without an asynchronous schema or
 * `requireok` to wait for, the write has been made when this returns.
 */
export async function submit(
  context: Submitting,
  button: HTMLButtonElement | null,
): Promise<Outcome> {
  const { host, fields } = context;
  const { element } = host;
  const { action, url, schema } = element;
  const target = host.target();
  const result = host.result();
  const key = target ? formatPath(target.path) : '';
  const shown = action === 'add' ? undefined : target;

  const typed = fields.snapshot();
  const stored: unknown = shown?.store.peek(shown.path);
  const entries = collect(fields, stored, element);

  const refuse = (problems: Problem[], cause?: unknown): StateError => {
    context.refuse(problems);
    const list = problems.map((one) => `${one.key || 'the form'}: ${one.message}`).join('; ');
    const message = `<state-form> was not submitted. Correct ${list}`;
    return new StateError('value', message, { path: key, cause });
  };
  const unreadable = unreadableIn(entries);
  if (unreadable.length) return refuse(unreadable);

  const form = new FormValue(entries, stored);
  const detail = { data: form.data };
  if (schema) {
    let checked;
    try {
      checked = schema['~standard'].validate(form.data);
      if ('then' in checked) {
        context.lock();
        checked = await checked;
      }
    } catch (cause) {
      const what =
        'The schema of <state-form> failed. Give it a Standard Schema that does not throw';
      throw toStateError(cause, 'value', what, key);
    }
    const { issues, value } = checked;
    if (issues)
      return refuse(
        issues.map((issue) => problemOfIssue(issue, fields, form)),
        issues,
      );
    detail.data = value;
  }
  if (!fire(element, 'state-submit', detail, true)) return;

  const save = async (): Promise<unknown> => {
    const value = form.storable(detail.data);
    if (target && action === 'add') return add(context, target, value, typed);
    const saved = await (!target
      ? undefined
      : action === 'set'
        ? replace(target, value)
        : applyWrites(target, form.writes(value), stored));
    context.finish(typed);
    return saved;
  };

  let data: unknown;
  if (!url) {
    context.keepUnsettled();
    data = await save();
  } else {
    context.lock();
    const pressed = button?.name && isPlainObject(detail.data);
    const sent = pressed ? { [button.name]: button.value, ...detail.data! } : detail.data;
    const answered = sendForm(element, form, sent, key);
    const saved = element.requireok || !target ? answered.then(save) : save();
    // The next submit waits for both, even where one has failed.
    await Promise.allSettled([saved, answered]);
    data = await saved;
    const response = await answered;
    if (result) {
      const answer = await readAnswer(response, formatPath(result.path));
      if (answer !== undefined) await result.store.write(result.path, answer);
    }
  }
  return { key, data };
}
