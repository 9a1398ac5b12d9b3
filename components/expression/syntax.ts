/** A name, and the members that are read from it: `user.name`, `rows[i]`, `todos[id=7].done`. */
export interface Reference {
  type: 'reference';
  name: string;
  members: MemberSyntax[];
}

/** `.name` and `[value]` have a `value` alone; `[field=value]` picks a list item. */
export interface MemberSyntax {
  value: Syntax;
  field?: string;
}

/** An item of a list or of a call's arguments, or an entry of an object, which also has a name. */
export interface ItemSyntax {
  value: Syntax;
  name?: Syntax;
  spread?: boolean;
}

/** A parsed expression. */
export type Syntax =
  | Reference
  | { type: 'literal'; value: unknown }
  | { type: 'member'; object: Syntax; member: MemberSyntax }
  | { type: 'list' | 'object'; items: ItemSyntax[] }
  | { type: 'unary'; operator: string; operand: Syntax }
  | { type: 'binary'; operator: string; left: Syntax; right: Syntax }
  | { type: 'condition'; test: Syntax; yes: Syntax; no: Syntax }
  | { type: 'arrow'; parameters: string[]; body: Syntax }
  | { type: 'function'; name: string; items: ItemSyntax[] }
  | { type: 'await'; call: Syntax }
  | { type: 'method'; object: Syntax; name: Syntax; items: ItemSyntax[] }
  | { type: 'call'; callee: Syntax; items: ItemSyntax[] }
  /** `operator` is `''` for a plain `=`, and `'+'` for `+=` and `++`. */
  | { type: 'assign'; operator: string; target: Reference; value: Syntax; step?: 'pre' | 'post' }
  | { type: 'statements'; statements: Syntax[] };
