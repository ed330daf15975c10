import { createRequire } from 'node:module';
import type * as Bars from 'cli-progress';
import { printable } from '../system/terminal/printable.ts';

/** CI systems end a job whose log falls silent. */
const LONGEST_SILENCE_MS = 60_000;

/** A bar on a terminal, and one line for each case in a log. Both go to standard error. */
export class Progress {
  private readonly total: number;
  private readonly bar: Bars.SingleBar | undefined;
  private readonly running = new Set<string>();
  private readonly reminder: NodeJS.Timeout | undefined;
  private done = 0;

  constructor(total: number) {
    this.total = total;
    if (total === 0) return;
    if (!process.stderr.isTTY || process.env.CI || process.env.TERM === 'dumb') {
      this.reminder = setInterval(
        () => this.log(`waiting for ${[...this.running].join(', ') || 'the next'}`),
        LONGEST_SILENCE_MS,
      );
      return;
    }
    // With `linewrap` the bar is cut to the width, and changes no terminal mode that a killed run would leave set.
    const format = '{bar} {value}/{total}  {duration_formatted}  {running}';
    // Loaded only here, since a log has no use for it.
    const { SingleBar }: typeof Bars = createRequire(import.meta.url)('cli-progress');
    this.bar = new SingleBar({ format, barsize: 24, clearOnComplete: true, linewrap: true });
    this.bar.start(total, 0, { running: '' });
  }

  begin(label: string): void {
    this.running.add(label);
    this.draw();
  }

  end(label: string, outcome: string): void {
    this.running.delete(label);
    this.done++;
    if (this.bar) this.draw();
    else this.log(`${label}: ${outcome}`);
  }

  stop(): void {
    this.bar?.stop();
    clearInterval(this.reminder);
  }

  private log(text: string): void {
    console.error(printable(`[${this.done}/${this.total}] ${text}`));
    this.reminder?.refresh();
  }

  private draw(): void {
    this.bar?.update(this.done, { running: printable([...this.running].join(', ')) });
  }
}
