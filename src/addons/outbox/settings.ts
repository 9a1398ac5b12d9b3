import { StateError } from '../../plugin.js';
import { absolute, type OutboxItem } from './item.js';

/** What `configureOutbox` takes. An option that is left out stays as it was. */
export interface OutboxOptions {
  /** Gives the headers that must not be stored, such as a token. It is asked at each try. */
  headers?: (item: OutboxItem) => HeadersInit | Promise<HeadersInit>;
  /** The origins that get those headers, besides the page's own. */
  origins?: readonly string[];
  /** Who is signed in. Each item is stamped with this, and another user's items are held. */
  user?: string | number | null;
}

const CHECKS: Record<string, [isValid: (value: unknown) => boolean, wanted: string]> = {
  headers: [(value) => typeof value === 'function', 'a function, so that no token is ever stored'],
  origins: [
    (value) => Array.isArray(value) && value.every((origin) => URL.canParse(origin)),
    'a list of origins',
  ],
  user: [(value) => /string|number/.test(typeof value), 'a text or a number'],
};

/** What this page knows, and the worker does not. */
export class Settings {
  readonly #options: OutboxOptions = {};

  change(options: OutboxOptions): void {
    for (const [name, value] of Object.entries(Object(options))) {
      const check = Object.hasOwn(CHECKS, name) ? CHECKS[name] : undefined;
      if (check && (value == null || check[0](value))) continue;
      const remedy = check ? `must be ${check[1]}` : 'is unknown. Use headers, origins or user';
      throw new StateError('value', `The option "${name}" of configureOutbox() ${remedy}.`);
    }
    Object.assign(this.#options, options);
  }

  /** `item`, with what a later page or the worker must know of this one. */
  stamp(item: OutboxItem): OutboxItem {
    return { ...item, user: this.#user, needsHeaders: this.#givesHeadersTo(item) || undefined };
  }

  /** Whether `item` is nobody's, or the present user's. */
  owns({ user }: OutboxItem): boolean {
    return user === undefined || user === this.#user;
  }

  canSend(item: OutboxItem): boolean {
    return !item.needsHeaders || this.#givesHeadersTo(item);
  }

  async headersFor(item: OutboxItem): Promise<Headers> {
    const headers = new Headers({ 'idempotency-key': item.id, ...item.headers });
    const added = this.#givesHeadersTo(item) ? await this.#options.headers!(item) : undefined;
    new Headers(added).forEach((value, name) => headers.set(name, value));
    return headers;
  }

  get #user(): string | undefined {
    return String(this.#options.user ?? '') || undefined;
  }

  #givesHeadersTo({ url }: OutboxItem): boolean {
    const { origin } = absolute(url);
    const allowed = ['/', ...(this.#options.origins ?? [])];
    return !!this.#options.headers && allowed.some((one) => absolute(one).origin === origin);
  }
}
