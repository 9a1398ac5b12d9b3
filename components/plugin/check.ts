import { StateError } from '../../src/errors.js';
import type { Feature, MarkupFunction } from './types.js';

const DATA_NAME = /^(?!data-|sk-)[a-z][a-z\d-]*$/;
const IN_LOWER_CASE = 'a name in lower case, without "data-"';

/** For each table of a feature: what its names look like, and the words for that. */
const TABLES = {
  bindings: [DATA_NAME, IN_LOWER_CASE],
  blocks: [DATA_NAME, IN_LOWER_CASE],
  attributes: [
    /^(?!(key|path|as|store|persist|init|local)$)[a-z][a-z\d-]*$/,
    'a name in lower case that no state element has already',
  ],
  functions: [/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u, 'a name that an expression can call'],
} as const;

const MEMBERS = ['name', ...Object.keys(TABLES), 'controls', 'submit', 'prepare'];
const STAGES = ['deliver', 'beforeSend', 'afterAnswer'];

/** Throws where `feature` is no valid definition, or has a name that one of `others` has. */
export function checkFeature(feature: Feature, others: readonly Feature[]): void {
  if (typeof feature?.name !== 'string' || !feature.name) {
    throw new StateError('value', "defineFeature() needs a name, as in { name: 'tooltip' }.");
  }
  const demand = (isMet: unknown, problem: string): void => {
    if (!isMet) throw new StateError('value', `The feature "${feature.name}": ${problem}.`);
  };
  const needFunction = (value: unknown, what: string): void =>
    demand(typeof value === 'function', `${what} must be a function`);
  const needKnown = (object: object, known: string[]): void => {
    const unknown = Object.keys(object).find((name) => !known.includes(name));
    demand(!unknown, `"${unknown}" is unknown. Use ${known.join(', ')}`);
  };

  needKnown(feature, MEMBERS);
  for (const table of Object.keys(TABLES) as (keyof typeof TABLES)[]) {
    const [pattern, wanted] = TABLES[table];
    const entries = feature[table] ?? {};
    demand(
      typeof entries === 'object' && !Array.isArray(entries),
      `${table} must be an object of names`,
    );
    for (const [name, entry] of Object.entries<unknown>(entries)) {
      const what = `${table}.${name}`;
      demand(pattern.test(name), `${what} needs ${wanted}`);
      if (table !== 'functions') needFunction(entry, what);
      else
        demand(
          typeof entry === 'object' && typeof (entry as MarkupFunction)?.call === 'function',
          `${what} must be like { call(context, ...args) {} }`,
        );
      const owner = others.find((other) => Object.hasOwn(other[table] ?? {}, name));
      demand(!owner, `${what} belongs to the feature "${owner?.name}". Choose another name`);
    }
  }
  const { controls = [], submit = {}, prepare } = feature;
  demand(Array.isArray(controls), 'controls must be a list');
  for (const kind of controls as unknown as Record<string, unknown>[]) {
    for (const method of ['matches', 'read', 'show'])
      needFunction(kind?.[method], `a control's ${method}`);
  }
  demand(submit && typeof submit === 'object', 'submit must be an object of stages');
  needKnown(submit, STAGES);
  for (const [name, stage] of Object.entries(submit)) needFunction(stage, `submit.${name}`);
  if (prepare !== undefined) needFunction(prepare, 'prepare');
}
