import '../../elements/core.js';
import type { Callee } from '../../interop.js';
import { langOf } from '../../template/language.js';
import { register } from '../../template/registry.js';
import { currency, date, number, plural } from './formats.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives arguments no type */
function format(fn: (lang: string | undefined, ...args: any[]) => unknown): Callee {
  return { call: (args, { element }) => fn(langOf(element), ...args) };
}

register({
  functions: {
    number: format(number),
    currency: format(currency),
    date: format(date),
    plural: format(plural),
  },
});
