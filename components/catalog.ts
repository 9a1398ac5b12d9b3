/*
 * The one list of the library's own features of markup. It is plain data, which Node can import.
 * The core takes from it the import to name when a feature is missing, and a lean build takes from
 * it what to look for in a page. A feature's module is `features/NAME/register.js`.
 */

/**
 * The features that each import `statekeep/elements/PRESET` brings, with the markup that each of
 * them provides:
 *
 * - `<name>` is a tag, `name()` is a function, and `$name` is a name in expressions.
 * - `data-name` is a binding, and `data-name-*` is a family of them.
 * - `template[data-name]` is a block. Of several on one template, the later stands around the earlier.
 * - Any other word is an attribute of state elements. These take effect in the order of this list.
 *   With `=`, the attribute counts only if it has a text that starts with what follows.
 */
export const PRESETS = {
  include: { include: ['template[data-template]', 'template[data-template-slot]'] },
  object: {
    actions: [
      ...['add()', 'remove()', 'move()', 'merge()', 'update()', 'clear()', 'reset()'],
      ...['status()', 'confirm()', 'emit()', 'uid()', 'json()'],
    ],
    animate: ['data-bind-animate'],
    attributes: ['data-attr-*', 'data-attrs'],
    await: [],
    blobs: [],
    blocks: [],
    classes: ['data-class-*'],
    computed: ['data-let-*'],
    conditions: [
      ...['template[data-if]', 'template[data-else]', 'template[data-no-match]'],
      ...['template[data-loading]', 'template[data-error]', 'template[data-empty]'],
    ],
    days: ['today()', 'now()', 'addDays()'],
    focus: ['data-focus'],
    formats: ['number()', 'currency()', 'date()', 'plural()', 'ago()'],
    htmx: [],
    json: [],
    lists: ['sum()', 'groupBy()', 'range()'],
    modifiers: [],
    numbers: ['round()', 'floor()', 'ceil()', 'abs()', 'min()', 'max()'],
    plugins: [],
    properties: ['data-prop-*'],
    search: ['matches()'],
    styles: ['data-style-*'],
    text: ['data-bind'],
  },
  repeat: {
    repeat: ['<state-repeat>', 'template[data-repeat]'],
    filtering: [],
    sorting: [],
    'virtual-rows': [],
  },
  controls: {
    controls: ['$value'],
    constraints: ['data-bind-valid'],
    'custom-controls': [],
    editable: [],
    file: [],
    'number-fields': [],
    open: ['data-bind-open'],
    select: [],
  },
  form: {
    form: ['<state-form>'],
    'form-action': [],
    'form-lists': [],
    'form-live': [],
    'form-outside': [],
    'form-send': [],
    'form-virtual': [],
  },
  undo: { undo: ['undoable', 'undo()', 'redo()', 'canUndo()', 'canRedo()'] },
  request: { request: ['src=', 'request()', 'online()'] },
  backup: { backup: ['download()', 'restore()'] },
  warnings: { warnings: [] },
  virtual: { virtual: [] },
  route: { route: ['template[data-route]', 'routing='] },
  offline: { offline: ['outbox=', 'retry()'] },
  sync: { sync: ['sync=ws', 'syncStatus()', 'dismiss()'] },
} satisfies Record<string, Record<string, string[]>>;

type Presets = typeof PRESETS;

export type FeatureName = { [Preset in keyof Presets]: keyof Presets[Preset] }[keyof Presets];

/** What in a page calls for a feature. Any one of these is enough. */
export interface Signs {
  tags: string[];
  /** On any element. A `*` stands for any text. */
  attributes: string[];
  /** On a state element, also where `data-attr-*` or `data-prop-*` binds them. */
  stateAttributes: string[];
  functions: string[];
  /** Anywhere in markup or scripts. */
  words: string[];
  /** A `type` that is bound, or that a server's template fills in, may be any of these. */
  inputTypes: string[];
  /** The attributes in which a hole counts. `*` is any attribute. */
  holesIn: string[];
  /** For what has no name: any match in markup or scripts counts. */
  patterns: RegExp[];
  /** Whether any custom element counts, other than the library's own. */
  customElements: boolean;
}

/** With the shorthand or other delimiters, a hole cannot be told from plain text. */
const HIDDEN_HOLES = ['prefix', 'delimiters', 'id'];

/** The features that each one builds on, and its signs besides the markup that it provides. */
const DETAILS: { [Name in FeatureName]?: Partial<Signs> & { needs?: FeatureName[] } } = {
  animate: { attributes: ['data-animate'], stateAttributes: ['animate'] },
  attributes: { holesIn: ['*'], stateAttributes: HIDDEN_HOLES },
  // A call is tested by what follows its closing bracket, or by a `!` in front.
  await: { words: ['await'], patterns: [/\)\s*(&|\|\||\?)/, /![\s(]*[\w$]+\s*\(/] },
  blobs: {
    attributes: ['data-attrs', 'data-*-src', 'data-*-href', 'data-*-poster'],
    holesIn: ['src', 'href', 'poster'],
    stateAttributes: HIDDEN_HOLES,
  },
  classes: {
    attributes: ['data-attr-class', 'data-attrs'],
    holesIn: ['class'],
    stateAttributes: HIDDEN_HOLES,
  },
  conditions: { needs: ['blocks'] },
  htmx: { attributes: ['hx-*', 'data-hx-*'], words: ['htmx'] },
  modifiers: { attributes: ['data-on-*.*'] },
  plugins: { needs: ['blocks'], words: ['defineFeature'] },
  styles: {
    attributes: ['data-attr-style', 'data-attrs'],
    holesIn: ['style'],
    stateAttributes: HIDDEN_HOLES,
  },
  repeat: { needs: ['blocks'], words: ['StateRepeat'] },
  filtering: { needs: ['repeat'], attributes: ['data-filter'], stateAttributes: ['filter'] },
  'virtual-rows': { needs: ['repeat'], attributes: ['data-virtual'], stateAttributes: ['virtual'] },
  sorting: { needs: ['filtering'], attributes: ['data-sort'], stateAttributes: ['sort'] },
  controls: { needs: ['text'], tags: ['input', 'textarea'], attributes: ['data-bind'] },
  constraints: { needs: ['controls'], attributes: ['data-trim'] },
  'custom-controls': { needs: ['controls', 'number-fields'], customElements: true },
  editable: { needs: ['controls'], attributes: ['*contenteditable'] },
  file: { needs: ['controls'], inputTypes: ['file'] },
  'number-fields': {
    needs: ['controls'],
    inputTypes: ['number', 'range', 'radio'],
    // A checkbox with a value takes the type of what is stored.
    attributes: ['data-type', 'value'],
  },
  select: { needs: ['controls', 'number-fields'], tags: ['select'] },
  form: { needs: ['controls'], words: ['StateForm'] },
  'form-action': { needs: ['form'], attributes: ['formaction'], tags: ['form'] },
  'form-lists': {
    needs: ['form'],
    attributes: ['data-*-name', 'data-attrs'],
    holesIn: ['name'],
    stateAttributes: HIDDEN_HOLES,
    patterns: [/name\s*=\s*("[^"]*?|'[^']*?|[^\s>]*?)[\d[]/i],
  },
  'form-outside': { needs: ['form'], attributes: ['form', 'data-attr-form'] },
  'form-live': { needs: ['form'], stateAttributes: ['live'] },
  'form-send': { needs: ['form'], stateAttributes: ['url'] },
  'form-virtual': {
    needs: ['form-lists'],
    attributes: ['data-virtual'],
    stateAttributes: ['virtual'],
  },
  undo: { needs: ['plugins'] },
  request: { needs: ['plugins'] },
  backup: { needs: ['plugins'] },
  virtual: { needs: ['virtual-rows'], attributes: ['data-virtual'], stateAttributes: ['virtual'] },
  include: { needs: ['plugins'], stateAttributes: ['template'] },
  route: { needs: ['plugins'] },
  offline: {
    needs: ['plugins'],
    attributes: ['data-worker'],
    words: ['outbox', 'configureOutbox'],
  },
  sync: { needs: ['plugins'] },
};

/** A feature, as the tools for lean builds see it. */
export interface CatalogEntry extends Signs {
  name: FeatureName;
  /** From the `components` folder. Importing it registers the feature and all that it needs. */
  module: string;
  preset: string;
  needs: FeatureName[];
  /**
   * Whether its signs count only in a build that has the feature which `preset` names. A `<form>`
   * calls for nothing on a page that has no `<state-form>`.
   */
  isPart: boolean;
}

function entryOf(preset: string, name: FeatureName, markup: string[]): CatalogEntry {
  const details = DETAILS[name] ?? {};
  const provided = (pattern: RegExp): string[] =>
    markup.flatMap((text) => pattern.exec(text)?.[1] ?? []);
  return {
    name,
    module: `features/${name}/register.js`,
    preset,
    needs: details.needs ?? [],
    isPart: !markup.length && preset !== name && preset !== 'object',
    tags: [...provided(/^<(.+)>$/), ...(details.tags ?? [])],
    attributes: [...provided(/(data-[^\]]+)/), ...(details.attributes ?? [])],
    stateAttributes: [...provided(/^([a-z]+)(=|$)/), ...(details.stateAttributes ?? [])],
    functions: provided(/^(.+)\(\)$/),
    words: [...provided(/^(\$.+)/), ...(details.words ?? [])],
    inputTypes: details.inputTypes ?? [],
    holesIn: details.holesIn ?? [],
    patterns: details.patterns ?? [],
    customElements: !!details.customElements,
  };
}

/** All features, in the order in which a build imports them. */
export function catalog(): CatalogEntry[] {
  return Object.entries(PRESETS).flatMap(([preset, features]) =>
    Object.entries<string[]>(features).map(([name, markup]) =>
      entryOf(preset, name as FeatureName, markup),
    ),
  );
}
