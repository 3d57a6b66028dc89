import { Problem, quote } from "../../../core/mod.ts";

/** Throws a 422 unless `number` is finite. */
export function checkFinite(what: string, number: number): void {
  if (!Number.isFinite(number)) refuse(what, number, "a finite number");
}

/** Throws a 422 that names the first of `numbers` that is not finite. */
export function checkAllFinite(what: string, numbers: ArrayLike<number>): void {
  for (let index = 0; index < numbers.length; index++) {
    if (!Number.isFinite(numbers[index])) checkFinite(`${what}[${index}]`, numbers[index]);
  }
}

/** Throws a 422 unless `number` is from 0 to 1. */
export function checkProbability(what: string, number: number): void {
  if (!(number >= 0 && number <= 1)) refuse(what, number, "a number from 0 to 1");
}

/** Throws a 422 unless there are as many `others` as values. */
export function checkPaired(
  what: string,
  others: ArrayLike<unknown>,
  values: ArrayLike<unknown>,
): void {
  if (others.length === values.length) return;
  throw new Problem(422, `${what}: got ${others.length}, expected ${values.length}, one per value`);
}

/** Throws a 422 in the words of `validate`. */
export function refuse(what: string, got: unknown, expected: string): never {
  throw new Problem(422, `${what}: got ${quote(got)}, expected ${expected}`);
}
