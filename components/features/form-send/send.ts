import { readAnswer } from '../../../src/addons/request/answer.js';
import type { RequestError } from '../../../src/addons/request/failure.js';
import { formatPath } from '../../../src/path/format.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { Address } from '../../interop.js';
import { definedFeatures } from '../../plugin/defined.js';
import type { Submission, SubmitStages } from '../../plugin/types.js';
import type { FormController } from '../form/controller.js';
import type { Delivered } from '../form/delivery-slots.js';
import type { StateFormBase } from '../form/state-form-base.js';
import { storeAndRestart, type Accepted } from '../form/store-submit.js';
import type { Submit } from '../form/submit-button.js';
import { destinationOf } from './destination.js';
import { entryList } from './entry-list.js';
import { sendIdempotently } from './idempotency.js';
import { payloadOf, type Payload } from './payload.js';
import { explainFailure } from './show-issues.js';
import { pageToFollow, requestOf, sendForm } from './transport.js';

function stages(): SubmitStages[] {
  return definedFeatures.list.flatMap(({ submit }) => submit ?? []);
}

function withFields({ entries, json }: Payload, added: Record<string, string>): Payload {
  const pairs = Object.entries(added);
  return {
    entries: [...entries.filter(([name]) => !Object.hasOwn(added, name)), ...pairs],
    json: isPlainObject(json) ? { ...json, ...added } : json,
  };
}

async function sendThroughStages(
  element: StateFormBase,
  submission: Submission,
  accepted: Accepted,
): Promise<Response> {
  const request = submission.request();
  for (const stage of stages()) {
    const prepared = stage.beforeSend?.(submission, request);
    if (prepared) await prepared;
  }
  const send = (): Promise<Response> => sendForm(element, request, accepted.key);
  return element.hasAttribute('idempotent')
    ? sendIdempotently(element, accepted, request, send)
    : send();
}

/** Stores a submit and sends it. The answer goes to `result`. */
async function storeAndSend(
  controller: FormController,
  accepted: Accepted,
  submission: Submission,
  result: Address | undefined,
): Promise<Delivered> {
  const { element } = controller;
  const { address, key, form } = accepted;
  const answered = sendThroughStages(element, submission, accepted).then(async (response) => {
    for (const stage of stages()) await stage.afterAnswer?.(submission, response);
    return response;
  });
  const stored =
    element.requireok || !address ? answered.then(submission.store) : submission.store();
  // The next submit waits for both the write and the answer, even where one has failed.
  const [, answer] = await Promise.allSettled([stored, answered]);
  if (answer.status === 'rejected') {
    const { reason, cause } = Object(answer.reason) as RequestError;
    const signInPage = reason === 'signed-out' && pageToFollow(element, cause as Response);
    if (signInPage) location.assign(signInPage);
    throw await explainFailure(controller, form, answer.reason);
  }
  const data = await stored;
  const response = answer.value;
  const nextPage = pageToFollow(element, response);
  const isPage = nextPage && !/json/i.test(response.headers.get('Content-Type') ?? '');
  if (result && !isPage) {
    const json = await readAnswer(response, formatPath(result.path));
    if (json !== undefined) await result.store.write(result.path, json);
  }
  return { key, data, nextPage };
}

/** Takes what is to be sent at the moment of a submit, and gives the function that sends it. */
export function prepareSend(
  controller: FormController,
  submit: Submit,
): (accepted: Accepted) => Promise<Delivered> {
  const { element, fields } = controller;
  const result = element.result ? element.addressOf(element.result) : undefined;
  const destination = destinationOf(element, submit);
  // The entries are taken now, as the user may go on typing while a schema checks the value.
  const ownEntries =
    destination.enctype && !element.send ? { entries: entryList(submit) } : undefined;
  return async (accepted) => {
    const { key, form, data } = accepted;
    const payload = ownEntries ?? payloadOf(form, data, submit, fields.all);
    let stored: Promise<unknown> | undefined;
    const submission: Submission = {
      element,
      store: () => (stored ??= storeAndRestart(controller, accepted)),
      request: (added = {}) => requestOf(element, destination, withFields(payload, added), key),
      address: accepted.address,
      result,
      data,
      newId: accepted.newId,
      hasSecrets: form.hasSecrets,
    };
    for (const stage of stages()) {
      const delivery = stage.deliver?.(submission);
      if (delivery) return delivery.then(async () => ({ key, data: await stored }));
    }
    return storeAndSend(controller, accepted, submission, result);
  };
}
