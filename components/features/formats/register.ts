import '../../elements/core.js';
import { StateError } from '../../../src/errors.js';
import type { Callee, Reader } from '../../interop.js';
import { langOf, type Lang } from '../../template/language.js';
import { register } from '../../template/registry.js';
import { ago, date } from './dates.js';
import { currency, number, plural } from './formats.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives arguments no type */

function format(
  name: string,
  fn: (lang: Lang, reader: Reader | undefined, ...args: any[]) => unknown,
): Callee {
  return {
    call(args, { element, reader }) {
      try {
        return fn(langOf(element, reader), reader, ...args);
      } catch (cause) {
        // Intl's own messages name neither the function nor what it was given.
        const call = `${name}(${args.map((value) => JSON.stringify(value)).join(', ')})`;
        const message = `${call} cannot be formatted. Check its value and options: ${(cause as Error).message}`;
        throw new StateError('expression', message, { cause });
      }
    },
  };
}

/** A format whose result does not change with time. */
function timeless(name: string, fn: (lang: Lang, ...args: any[]) => unknown): Callee {
  return format(name, (lang, _, ...args) => fn(lang, ...args));
}

register({
  functions: {
    number: timeless('number', number),
    currency: timeless('currency', currency),
    plural: timeless('plural', plural),
    date: format('date', date),
    ago: format('ago', ago),
  },
});
