/** `+1.2%` where the value is 1.2% above the reference. */
export function percentAbove(value: number, reference: number): string {
  const percent = Number((100 * (value / reference - 1)).toFixed(1));
  return `${percent > 0 ? '+' : ''}${percent.toFixed(1)}%`;
}
