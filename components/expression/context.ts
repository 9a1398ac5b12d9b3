import type { Callee } from '../interop.js';
import type { Segments } from '../../src/path/segments.js';

/** All that an expression knows of the world. Its paths start with a name: an alias or a key. */
export interface ExpressionContext {
  read(path: Segments): unknown;
  /** `read(path) === other`, which changes less often than the value itself does. */
  equals(path: Segments, other: unknown): boolean;
  /** Whether `name` differs from one row to the next. */
  isPerRow(name: string): boolean;
  /** Throws where there is no such function. */
  callee(name: string): Callee<unknown>;
  assign?(path: Segments, value: unknown): void;
  change?(path: Segments, updater: (value: unknown) => unknown): void;
}
