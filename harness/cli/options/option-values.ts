import { InvalidArgumentError } from 'commander';

function numberWhere(isValid: (value: number) => boolean, expected: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (!Number.isFinite(value) || !isValid(value)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export const positiveNumber = numberWhere((value) => value > 0, 'a number above 0');
export const nonNegativeNumber = numberWhere((value) => value >= 0, 'a number of 0 or more');
export const positiveInteger = numberWhere(
  (value) => Number.isSafeInteger(value) && value > 0,
  'a whole number above 0',
);
export const wholeNumber = numberWhere((value) => Number.isSafeInteger(value) && value >= 0, 'a whole number');

/** For an option that may be given several times. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
