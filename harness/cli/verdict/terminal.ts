import { type Block, outlineOf } from '../../../reports/verdict/outline.ts';
import type { Verdict } from '../../compare/verdict.ts';
import { coloured } from '../../system/terminal/colour.ts';
import { printable } from '../../system/terminal/printable.ts';
import { formatTable } from '../../system/terminal/table.ts';

/** The headline is repeated last, where a terminal leaves the reader. */
export function verdictText(verdict: Verdict, options: { everyCase?: boolean } = {}): string {
  const [first, ...rest] = outlineOf(verdict, options).map(blockText);
  const headline = verdict.outcome === 'undecided' ? first : coloured(first, verdict.passed ? 'good' : 'bad');
  return [headline, ...rest, headline].join('\n\n').replace(/:\n\n(?= {2}- )/g, ':\n');
}

function blockText(block: Block): string {
  switch (block.kind) {
    case 'heading':
    case 'text':
      return printable(block.text);
    case 'list':
      return block.items.map((item) => `  - ${printable(item)}`).join('\n');
    case 'table':
      return formatTable(
        block.titles.map((title, column) => ({ title, align: block.wordColumns.includes(column) ? 'left' : 'right' })),
        block.rows,
      );
    case 'section':
      return [printable(block.title), ...block.blocks.map((inner) => blockText(inner).replace(/^/gm, '    '))].join(
        '\n\n',
      );
  }
}
