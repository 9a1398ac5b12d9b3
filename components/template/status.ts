/** The name under which a `<state-repeat>` tells that it has items, and that none passes its filter. */
export const NO_MATCH = '$noMatch';

/** Matches the templates that show the status of their element's path. */
export const STATUS_TEMPLATE =
  'template:is([data-loading],[data-error],[data-empty],[data-no-match])';
