import stringWidth from 'string-width';
import { leastBy } from '../../../engine/support/arrays.ts';
import { sum } from '../../../engine/support/statistics.ts';
import { printable } from './printable.ts';

export interface Column {
  readonly title: string;
  /** Figures read best flush right, which is the default for every column but the first. */
  readonly align?: 'left' | 'right';
}

const NARROWEST_TEXT = 24;

/** A figure with about four significant digits, and never in exponent notation. */
export function formatFigure(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const decimals = 3 - Math.floor(Math.log10(Math.abs(value)));
  return value.toFixed(Math.min(Math.max(decimals, 0), 9));
}

/**
 * A plain-text table with a rule under its titles, without a final newline. Short rows end in empty cells.
 * On a narrow terminal long texts lose their middles; figures are never cut, nor is anything in a pipe or a log.
 */
export function formatTable(
  columns: readonly (Column | string)[],
  rows: readonly (readonly (string | number)[])[],
  screenWidth = process.stdout.columns || Number.POSITIVE_INFINITY,
): string {
  const layout = columns.map((column, index) => ({
    align: index === 0 ? 'left' : 'right',
    ...(typeof column === 'string' ? { title: column } : column),
  }));
  const texts = [layout.map(({ title }) => title), ...rows].map((row) =>
    layout.map((_, index) => printable(String(row[index] ?? ''))),
  );
  const widths = layout.map((_, index) => texts.reduce((most, row) => Math.max(most, stringWidth(row[index])), 0));
  const textColumns = layout.flatMap(({ align }, index) => (align === 'left' ? index : []));
  for (let excess = sum(widths) + 2 * (widths.length - 1) - screenWidth; excess > 0; excess--) {
    const widest = leastBy(textColumns, (index) => -widths[index]);
    if (widest === undefined || widths[widest] <= NARROWEST_TEXT) break;
    widths[widest]--;
  }
  const pad = (whole: string, index: number): string => {
    const text = shortened(whole, widths[index]);
    const blanks = ' '.repeat(widths[index] - stringWidth(text));
    return layout[index].align === 'left' ? text + blanks : blanks + text;
  };
  const lines = texts.map((row) => row.map(pad).join('  ').trimEnd());
  lines.splice(1, 0, widths.map((width) => '-'.repeat(width)).join('  '));
  return lines.join('\n');
}

/** Names in a hierarchy differ at either end. */
function shortened(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  const signs = [...text];
  for (let kept = Math.min((width - 1) >> 1, signs.length >> 1); ; kept--) {
    const short = `${signs.slice(0, kept).join('')}…${signs.slice(signs.length - kept).join('')}`;
    if (stringWidth(short) <= width) return short;
  }
}
