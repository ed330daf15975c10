import { basename } from 'node:path';
import type { CellLibrary } from '../design/library-cell.ts';
import { describeLocation, InputError } from '../support/errors.ts';
import { LIMITS } from '../support/limits.ts';

export interface ReadOptions {
  /** The cells that a mapped netlist uses. */
  readonly library?: CellLibrary;
  /** Ties undriven nets to 0 even where an output depends on them. */
  readonly tieUndriven?: boolean;
  /** Told, with file and line, of what was skipped or assumed. */
  readonly onNote?: (note: string) => void;
}

const LONGEST_QUOTE = 60;

/** One file being read: its errors and notes, and how much of the size limits it has used. */
export class Source {
  /** It changes while a script runs another. */
  file: string;
  readonly options: ReadOptions;
  /** The line being read; errors and notes point here unless told otherwise. */
  line = 0;
  /** Set where no closing keyword shows the file to be whole, so that errors can suggest the cause. */
  mayBeCutOff = false;
  /** The last line, if no newline ends it. */
  private unfinishedLine: number | undefined;
  private items = 0;
  private coverEntries = 0;
  private readonly noted = new Set<string>();

  constructor(file: string, options: ReadOptions = {}) {
    this.file = file;
    this.options = options;
  }

  /** The file's name without folder or extensions: the name of a circuit that states none. */
  get stem(): string {
    return basename(this.file).replace(/(?<=.)(\.[a-z]+)?(\.gz)?$/i, '');
  }

  error(cause: string, line = this.line): InputError {
    const hint = line === this.unfinishedLine && !cause.includes('cut off') ? '; the file may be cut off' : '';
    return new InputError(cause + hint, { file: this.file, line });
  }

  /** A note that recurs is given once, at its first line. */
  note(text: string, line = this.line): void {
    if (this.noted.has(text)) return;
    this.noted.add(text);
    this.options.onNote?.(`${describeLocation({ file: this.file, line })}: ${text}`);
  }

  spendItems(count: number): void {
    this.items += count;
    if (this.items > LIMITS.designItems) {
      throw this.error(`the design is over the limit of ${LIMITS.designItems} nets, cells and pins`);
    }
  }

  spendCoverEntries(count: number): void {
    this.coverEntries += count;
    if (this.coverEntries > LIMITS.coverEntries) {
      throw this.error(`the covers are over the limit of ${LIMITS.coverEntries} entries`);
    }
  }

  /** The lines of `text` that hold more than a `#` comment, trimmed. A final backslash joins the next line on. */
  *statements(text: string): Generator<string> {
    let held = '';
    for (let start = 0, line = 1; start < text.length; line++) {
      const newline = text.indexOf('\n', start);
      const end = newline < 0 ? text.length : newline;
      const whole = text.slice(start, end);
      const comment = whole.indexOf('#');
      const content = (comment < 0 ? whole : whole.slice(0, comment)).trim();
      start = end + 1;
      if (held === '') this.line = line;
      if (newline < 0) this.unfinishedLine = this.line;
      if (content.endsWith('\\')) {
        held += `${content.slice(0, -1)} `;
        continue;
      }
      const statement = held === '' ? content : (held + content).trim();
      held = '';
      if (statement !== '') yield statement;
    }
    if (held !== '') throw this.error('the file is cut off: its last line ends in a backslash');
  }
}

/** A piece of the user's file, short and printable enough for a message. */
export function quoted(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}
