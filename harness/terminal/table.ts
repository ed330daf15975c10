import stringWidth from 'string-width';
import { printable } from './printable.ts';

export interface Column {
  readonly title: string;
  /** Figures read best flush right, which is the default for every column but the first. */
  readonly align?: 'left' | 'right';
}

/** A figure with about four significant digits, and never in exponent notation. */
export function formatFigure(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const decimals = 3 - Math.floor(Math.log10(Math.abs(value)));
  return value.toFixed(Math.min(Math.max(decimals, 0), 9));
}

/** A plain-text table with a rule under its titles, without a final newline. Short rows end in empty cells. */
export function formatTable(
  columns: readonly (Column | string)[],
  rows: readonly (readonly (string | number)[])[],
): string {
  const layout = columns.map((column, index) => ({
    align: index === 0 ? 'left' : 'right',
    ...(typeof column === 'string' ? { title: column } : column),
  }));
  const texts = [layout.map(({ title }) => title), ...rows].map((row) =>
    layout.map((_, index) => printable(String(row[index] ?? ''))),
  );
  const widths = layout.map((_, index) => texts.reduce((most, row) => Math.max(most, stringWidth(row[index])), 0));
  const pad = (text: string, index: number): string => {
    const blanks = ' '.repeat(widths[index] - stringWidth(text));
    return layout[index].align === 'left' ? text + blanks : blanks + text;
  };
  const lines = texts.map((row) => row.map(pad).join('  ').trimEnd());
  lines.splice(1, 0, widths.map((width) => '-'.repeat(width)).join('  '));
  return lines.join('\n');
}
