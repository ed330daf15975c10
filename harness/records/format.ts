/** Four significant digits, the same in every locale. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) return '–';
  if (value === 0) return '0';
  return Math.abs(value) >= 999.95 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(4);
}

/** A ratio as a signed percentage. */
export function formatChange(ratio: number): string {
  if (Number.isNaN(ratio)) return '–';
  if (ratio === Number.POSITIVE_INFINITY) return 'up from 0';
  const percent = Math.abs(ratio - 1) * 100;
  if (percent < 0.005) return '0%';
  return `${ratio > 1 ? '+' : '−'}${percent.toFixed(percent < 9.995 ? 2 : 1)}%`;
}

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Far faster than `toPrecision`. It never rounds away a whole digit. */
export function roundToDigits(value: number, digits: number): number {
  const scale = POWERS_OF_TEN[Math.max(0, digits - Math.ceil(Math.log10(Math.abs(value))))];
  return scale === undefined ? value : Math.round(value * scale) / scale;
}

export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
