import { isMissing } from '../../template/callee.js';

/** Moves the decimal point in the number's text. Multiplying would turn 1.005 into 100.49999. */
function shift(value: number, digits: number): number {
  const [mantissa, exponent = 0] = String(value).split('e');
  return Number(`${mantissa}e${Number(exponent) + digits}`);
}

/** Gives nothing for a missing value, where `Math` gives NaN, and never gives -0. */
function numeric(fn: (value: number, digits?: number) => number) {
  return (value: unknown, digits?: number): number | undefined =>
    isMissing(value) ? undefined : fn(Number(value), digits) + 0;
}

export const floor = numeric(Math.floor);
export const ceil = numeric(Math.ceil);
export const abs = numeric(Math.abs);

export const round = numeric((value, digits) => {
  const places = Math.trunc(digits ?? 0);
  // A half goes away from zero, as it does in the formats.
  const rounded = Math.sign(value) * shift(Math.round(shift(Math.abs(value), places)), -places);
  return Number.isFinite(rounded) ? rounded : value;
});

/** Text that is no number, such as a day, is compared as text. Missing values are skipped. */
function extreme(beats: (value: number, best: number) => boolean) {
  return (...values: unknown[]): unknown => {
    let best: unknown;
    for (let value of values.flat()) {
      if (isMissing(value)) continue;
      if (typeof value === 'string' && !Number.isNaN(Number(value))) value = Number(value);
      if (best === undefined || beats(value as number, best as number)) best = value;
    }
    return best;
  };
}

export const min = extreme((value, best) => value < best);
export const max = extreme((value, best) => value > best);
