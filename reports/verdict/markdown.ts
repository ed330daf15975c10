import type { Verdict } from '../../harness/compare/verdict.ts';
import { type Block, outlineOf } from './outline.ts';

/** By this first line a workflow finds the comment that it should update. */
const MARKER = '<!-- gatewatch -->';
/** GitHub's limit for a comment, in characters. Counting bytes is safe however they are counted. */
const MAX_BYTES = 65_536;
const LONGEST_TEXT = 1000;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const NO_WIDTH = '&#8203;';

/** Fits a comment on GitHub. A long verdict loses the ends of its lists and tables, and says how much. */
export function verdictMarkdown(verdict: Verdict, options: { everyCase?: boolean } = {}): string {
  const blocks = outlineOf(verdict, options);
  const withRows = (most: number): string => page(blocks, most);
  const fits = (most: number): boolean => new TextEncoder().encode(withRows(most)).length <= MAX_BYTES;
  let [enough, tooMany] = [0, MAX_BYTES];
  if (fits(tooMany)) return withRows(tooMany);
  while (tooMany - enough > 1) {
    const middle = (enough + tooMany) >> 1;
    if (fits(middle)) enough = middle;
    else tooMany = middle;
  }
  return withRows(enough);
}

/** What stands in a verdict's place when there is none. */
export function undecidedMarkdown(cause: string): string {
  return page(
    [
      { kind: 'heading', text: 'Not decided' },
      { kind: 'text', text: cause },
    ],
    0,
  );
}

function page(blocks: readonly Block[], mostRows: number): string {
  return `${[MARKER, ...blocks.map((block) => rendered(block, mostRows))].join('\n\n')}\n`;
}

function rendered(block: Block, mostRows: number): string {
  const cut = <Item>(items: readonly Item[], lineOf: (item: Item) => string): string => {
    const lines = items.slice(0, mostRows).map(lineOf);
    const left = items.length - lines.length;
    return lines.join('\n') + (left > 0 ? `\n\n_${left} more are left out; the JSON verdict has them all._` : '');
  };
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  switch (block.kind) {
    case 'heading':
      return `### gatewatch · ${literal(block.text)}`;
    case 'text':
      return literal(block.text);
    case 'list':
      return cut(block.items, (item) => `- ${literal(item)}`);
    case 'table': {
      const rule = block.titles.map((_, column) => (block.wordColumns.includes(column) ? '---' : '---:'));
      return [line(block.titles.map(literal)), line(rule), cut(block.rows, (row) => line(row.map(literal)))].join('\n');
    }
    case 'section': {
      const inside = block.blocks.map((inner) => rendered(inner, mostRows));
      return [`<details><summary>${htmlText(block.title)}</summary>`, ...inside, '</details>'].join('\n\n');
    }
  }
}

/** One line that holds no tags, and neither mentions a person nor refers to an issue. */
function htmlText(text: string): string {
  const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  const line = short.replace(/[\s\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
  return line.replace(/[&<>]|@|#(?=\d)/g, (sign) => ENTITIES[sign] ?? sign + NO_WIDTH);
}

/** The same, and with no Markdown: no emphasis, link, formula, list or end of a table's cell. */
function literal(text: string): string {
  return htmlText(text).replace(/[\\`*_~[\]|$]|:(?=\/\/)|(?<=www)\.|^[-#=]|^\+(?= |$)|(?<=^\d+)[.)](?= |$)/gi, '\\$&');
}
