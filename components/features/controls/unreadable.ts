/** What a control gives in place of a value while its text cannot be read as its type. */
export class Unreadable {
  /** Says why, to the person who typed it. */
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

/** `values`, or the reason why one of them could not be read. */
export function allReadable(values: unknown[]): unknown {
  return values.find((value) => value instanceof Unreadable) ?? values;
}
