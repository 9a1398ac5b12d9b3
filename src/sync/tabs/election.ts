/**
 * Chooses one tab to lead, by a Web Lock. The lock only saves sockets: each step is one transaction,
 * so several leaders are correct too. Where there are no locks, every tab leads.
 */
export class Election {
  readonly #name: string;
  readonly #onLead: (isLeading: boolean) => void;
  #candidacy: AbortController | undefined;

  constructor(name: string, onLead: (isLeading: boolean) => void) {
    this.#name = name;
    this.#onLead = onLead;
  }

  /** Waits for the lock, or with `steal` takes it from the tab that has it. */
  stand(steal = false): void {
    this.withdraw();
    const { signal } = (this.#candidacy = new AbortController());
    let hasLed = false;
    const lead = (): Promise<unknown> | undefined => {
      if (signal.aborted) return undefined;
      hasLed = true;
      const released = new Promise((resolve) => signal.addEventListener('abort', resolve));
      this.#onLead(true);
      return released;
    };
    const locks = globalThis.navigator?.locks as LockManager | undefined;
    if (!locks) return void lead();
    locks.request(this.#name, steal ? { steal } : { signal }, lead).catch(() => {
      if (signal.aborted) return;
      // Either another tab has stolen the lock, or this page may not use locks.
      if (hasLed) this.stand();
      else void lead();
    });
  }

  withdraw(): void {
    this.#candidacy?.abort();
    this.#onLead(false);
  }
}
