import type { Store } from '../../src/api/typed.js';
import type { Segments } from '../../src/path/segments.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives values no type */

/** A path in a store, with all aliases resolved. */
export interface Address {
  readonly store: Store;
  readonly path: Segments;
}

/** A value outside the store that markup can follow. `observable()` makes one. */
export interface Observable<T> {
  readonly value: T;
  /** Has all that follows it run again, unless the value is the same. */
  set(value: T): void;
}

/**
 * Where a piece of a feature runs. What it reads through its context is followed: when any of that
 * changes, the piece runs again in the next render. A handler's functions follow nothing.
 */
export interface Context {
  /** The element whose markup this runs for. */
  readonly element: HTMLElement;
  /** The state element that it stands in, or is. */
  readonly host: HTMLElement;
  /** The store of that state element. */
  readonly store: Store;
  /** The value at an address. */
  read(address: Address): any;
  /** The value of an observable. */
  follow<T>(observable: Observable<T>): T;
  /** Makes `settled()` wait for `work`. */
  waitFor(work: Promise<unknown>): void;
  /** Reports an error with its place in the markup, just as if it had been thrown. */
  report(error: unknown): void;
  /** Writes to the console once, however many rows say the same. */
  warn(message: string): void;
}

/** It may give a function, which is called before it runs again and when its markup goes. */
export type Effect<Given = EffectContext> = (context: Given) => (() => unknown) | undefined | void;

export interface EffectContext extends Context {
  /** An attribute of `element`. Where a state element has a property of that name, it is that. */
  attribute<T = string>(name: string): T | undefined;
  /** The value of an expression, with the names that are in force at `element`. */
  evaluate(expression: string): any;
  /** A name that a block around has given in its `values`. */
  inherited<T>(name: string): T | undefined;
  /** Runs `effect` now, and again by itself when what it read changes. It ends with this run. */
  watch(effect: Effect): void;
  /** Runs `task` when this render has put all its nodes into the page, unless the markup has gone. */
  afterRender(task: () => void): void;
}

export interface BindingContext extends EffectContext {
  /** The attribute's text. Give it to `evaluate`, if it is an expression. */
  readonly source: string;
  /** What follows the name of a family, as `top` does in `data-tip-top`. */
  readonly suffix: string;
}

export interface AttributeContext extends EffectContext {
  /** Where the element's `key` leads. It throws if there is none, and is missing while one is to come. */
  address(): Address | undefined;
  /** The same as a list. An element with no `key` gives each of the keys that its `init` names. */
  addresses(): Address[];
}

/** What a block shows. */
export interface BlockContent {
  /** The block's own template, unless another is given. */
  template?: HTMLTemplateElement;
  /** Read-only names for the expressions inside. */
  values?: Record<string, unknown>;
  /** Names that stand for expressions of the block's place. One that is a path can be written through. */
  aliases?: Record<string, string>;
  /** The content sees the names of that place, and not those of the block's own. */
  namesFrom?: EffectContext;
  /** Runs inside the content once that is in the page, and ends with it. */
  effect?: Effect;
}

/** Its `element` is the `<template>`, which need not be in the page. */
export interface BlockContext extends EffectContext {
  readonly element: HTMLTemplateElement;
  /** The text of the attribute that marks the template. */
  readonly source: string;
  /** The content stands in front of this node. */
  readonly end: Comment;
  /** Says what to show. The same template keeps its nodes. A run that does not call it shows nothing. */
  show(content?: BlockContent): void;
  /** The top nodes of what it shows. */
  nodes(): ChildNode[];
}

/** A function for expressions. */
export interface MarkupFunction {
  /** Its first argument is written as a path, and arrives as an `Address`. */
  takesPath?: boolean;
  /** It has an effect, so only a handler may call it. */
  handlerOnly?: boolean;
  call(context: Context, ...args: any[]): unknown;
}

/** A kind of element that `data-bind` and `<state-form>` can read and set. */
export interface ControlKind<Control extends Element = HTMLElement> {
  /** It is asked often, so it should be quick. */
  matches(element: Element): boolean;
  /** The events that tell of an edit: `input` and `change`, unless given. */
  events?: readonly string[];
  /** The value to store. */
  read(control: Control): unknown;
  /** Shows a stored value, or for `undefined`, the default. */
  show(control: Control, value: any): void;
  /** Whether a person has edited the control. An edit from before it was bound is then stored. */
  wasEdited?(control: Control): boolean;
}

/** What a form is about to send. */
export interface FormRequest {
  url: string;
  method: string;
  headers: Headers;
  /** Text and FormData go as they are, and plain data goes as JSON. */
  body: unknown;
}

/** A submit of a `<state-form url>` that has passed validation. */
export interface Submission {
  /** The `<state-form>`. */
  readonly element: HTMLElement;
  /** Where its `key` leads. */
  readonly address: Address | undefined;
  /** Where its `result` leads. */
  readonly result?: Address | undefined;
  /** The form's value, secrets included. */
  readonly data: any;
  /** Whether a password, or another field that is never stored, has a value. */
  readonly hasSecrets: boolean;
  /** The id that `action="add"` gives the new item, unless a field supplies one. */
  readonly newId: string | undefined;
  /** Builds the request, with `fields` added to those of the form. */
  readonly request: (fields?: Record<string, string>) => FormRequest;
  /** Stores the value and starts the form afresh. The write is made at once, so it can be in a batch. */
  readonly store: () => Promise<unknown>;
}

/** The stages of all features run, in the order of their definitions. An error fails the submit. */
export interface SubmitStages {
  /** Gives a promise to take the submit over. The form then neither stores nor sends by itself. */
  deliver?(submission: Submission): Promise<unknown> | undefined;
  /** May change the request. */
  beforeSend?(submission: Submission, request: FormRequest): Promise<void> | void;
  /** Hears a 2xx answer, and may refuse it by throwing. */
  afterAnswer?(submission: Submission, response: Response): Promise<void> | void;
}

/** All that a feature adds to markup. */
export interface Feature {
  /** Of several features with one name, the first counts. So it is safe to load a feature twice. */
  name: string;
  /** By what follows `data-`. A name that ends in `-` is a family. */
  bindings?: Record<string, Effect<BindingContext>>;
  functions?: Record<string, MarkupFunction>;
  /** Attributes of state elements. Each effect runs while an element has its attribute.
   * One that only another effect reads needs an empty one here, or it is warned of as unknown.
   */
  attributes?: Record<string, Effect<AttributeContext>>;
  /** By what follows `data-` on a `<template>`. */
  blocks?: Record<string, Effect<BlockContext>>;
  controls?: ControlKind<any>[];
  submit?: SubmitStages;
  /** May change the children of a state element that is about to read them, as it does again after a morph. */
  prepare?(host: HTMLElement): void;
}
