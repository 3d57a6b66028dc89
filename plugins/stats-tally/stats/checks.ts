import { Problem, quote } from "../../../core/mod.ts";

/** Throws a 422 unless `number` is finite. */
export function checkFinite(field: string, number: number): void {
  if (!Number.isFinite(number)) throwInvalid(field, number, "a finite number");
}

/** Throws a 422 that names the first of `numbers` that is not finite. */
export function checkAllFinite(field: string, numbers: ArrayLike<number>): void {
  for (let index = 0; index < numbers.length; index++) {
    if (!Number.isFinite(numbers[index])) checkFinite(`${field}[${index}]`, numbers[index]);
  }
}

/** Throws a 422 unless `number` is from 0 to 1. */
export function checkProbability(field: string, number: number): void {
  if (!(number >= 0 && number <= 1)) throwInvalid(field, number, "a number from 0 to 1");
}

/** Throws a 422 unless there are as many `weightsOrTimes` as `values`. */
export function checkPaired(
  field: string,
  weightsOrTimes: ArrayLike<unknown>,
  values: ArrayLike<unknown>,
): void {
  if (weightsOrTimes.length === values.length) return;
  throw new Problem(
    422,
    `${field}: got ${weightsOrTimes.length}, expected ${values.length}, one per value`,
  );
}

/** Throws a 422 for an invalid field, worded like the errors of the core's `validate`. */
export function throwInvalid(field: string, got: unknown, expected: string): never {
  throw new Problem(422, `${field}: got ${quote(got)}, expected ${expected}`);
}
