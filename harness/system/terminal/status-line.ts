import { writeSync } from 'node:fs';
import { printable } from './printable.ts';

/** Short work shows nothing. After that a terminal is redrawn often, and a log gets a line now and then. */
const INTERVALS_MS = { terminal: { first: 500, next: 100 }, log: { first: 10_000, next: 20_000 } };
const BAR_WIDTH = 20;

/** The stage and progress of one long computation, on standard error. It writes at once, since the event loop is busy. */
export class StatusLine {
  private readonly isTerminal = process.stderr.isTTY === true && process.env.TERM !== 'dumb';
  private readonly intervals = INTERVALS_MS[this.isTerminal ? 'terminal' : 'log'];
  private readonly startMs = performance.now();
  private dueMs = this.startMs + this.intervals.first;
  private isShown = false;

  /** `share` is how much of the stage is done, from 0 to 1. */
  show(stage: string, share?: number): void {
    const nowMs = performance.now();
    if (nowMs < this.dueMs) return;
    this.dueMs = nowMs + this.intervals.next;
    const filled = Math.round((share ?? 0) * BAR_WIDTH);
    const bar = this.isTerminal ? `[${'#'.repeat(filled).padEnd(BAR_WIDTH)}] ` : '';
    const progress = share === undefined ? '' : ` ${bar}${Math.floor(100 * share)}%`;
    const text = `${printable(stage)}${progress}, ${Math.round((nowMs - this.startMs) / 1000)} s`;
    this.isShown = this.isTerminal;
    write(this.isTerminal ? `\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}` : `gatewatch: ${text}\n`);
  }

  /** Clears the line, so that other text can follow. */
  end(): void {
    if (this.isShown) write('\r\x1b[K');
    this.isShown = false;
  }
}

function write(text: string): void {
  try {
    writeSync(process.stderr.fd, text);
  } catch {
    // Progress is not worth failing for, when the reader is slow or gone.
  }
}
