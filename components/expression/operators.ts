/* eslint-disable @typescript-eslint/no-explicit-any -- operators coerce as JavaScript's do */

type Operator = (left: any, right?: any) => unknown;

/** From the loosest to the tightest. */
const LEVELS = ['?? ||', '&&', '=== !== == !=', '< <= > >=', '+ -', '* / %', '**'];

/** How tightly a binary operator binds, from 1; 0 for any other token. */
export function precedenceOf(token: string): number {
  return LEVELS.findIndex((level) => level.split(' ').includes(token)) + 1;
}

export const UNARY: Record<string, Operator> = {
  '!': (value) => !value,
  '-': (value) => -value,
  '+': (value) => +value,
  typeof: (value) => typeof value,
};

/** The binary operators that evaluate both sides. */
export const BINARY: Record<string, Operator> = {
  '===': (left, right) => left === right,
  '!==': (left, right) => left !== right,
  '==': (left, right) => left == right,
  '!=': (left, right) => left != right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '**': (left, right) => left ** right,
};
