const STEPS_PER_UNIT = 8;
const LOWEST = -64;
const HIGHEST = 256;
const POWERS = Float64Array.from({ length: (HIGHEST - LOWEST) * STEPS_PER_UNIT + 1 }, (_, step) =>
  Math.exp(LOWEST + step / STEPS_PER_UNIT),
);

/** exp(x) to four digits, with x held within bounds at which products of a few such values stay finite. */
export function quickExp(x: number): number {
  if (x <= LOWEST) return POWERS[0];
  if (x >= HIGHEST) return POWERS[POWERS.length - 1];
  const position = (x - LOWEST) * STEPS_PER_UNIT;
  const step = position | 0;
  const rest = (position - step) / STEPS_PER_UNIT;
  return POWERS[step] * (1 + rest * (1 + rest * 0.5208));
}
