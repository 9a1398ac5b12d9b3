import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Numbers for Prometheus. None has a label, so none can name a room or a user. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #edits = this.#counter('edits_total', 'Updates from devices that were stored.');
  readonly #refusals = this.#counter(
    'refused_records_total',
    'Records that the rules have refused.',
  );
  readonly #denials = this.#counter('denied_tokens_total', 'Tokens that were refused.');
  readonly #bytes = this.#counter('stored_bytes_total', 'Bytes that were written to logs.');
  readonly #failures = this.#counter(
    'storage_failures_total',
    'Reads and writes that have failed.',
  );
  readonly #seconds = new Histogram({
    name: 'statekeep_write_seconds',
    help: 'How long it took to lock, check and store one group of edits.',
    buckets: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10],
    registers: [this.#registry],
  });
  #hasProcessMetrics = false;

  get contentType(): string {
    return this.#registry.contentType;
  }

  gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: `statekeep_${name}`,
      help,
      registers: [this.#registry],
      collect: () => gauge.set(read()),
    });
  }

  edited(refusedRecords: number): void {
    this.#edits.inc();
    this.#refusals.inc(refusedRecords);
  }

  denied(): void {
    this.#denials.inc();
  }

  stored(bytes: number, seconds: number): void {
    this.#bytes.inc(bytes);
    this.#seconds.observe(seconds);
  }

  failed(): void {
    this.#failures.inc();
  }

  text(): Promise<string> {
    // These watch the process for good, so they begin only when someone asks.
    if (!this.#hasProcessMetrics) collectDefaultMetrics({ register: this.#registry });
    this.#hasProcessMetrics = true;
    return this.#registry.metrics();
  }

  #counter(name: string, help: string): Counter {
    return new Counter({ name: `statekeep_${name}`, help, registers: [this.#registry] });
  }
}
