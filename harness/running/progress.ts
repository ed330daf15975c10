import { SingleBar } from 'cli-progress';
import { printable } from '../terminal/printable.ts';

/** A bar on a terminal, and one line for each case in a log. Both go to standard error. */
export class Progress {
  private readonly total: number;
  private readonly bar: SingleBar | undefined;
  private readonly running = new Set<string>();
  private done = 0;

  constructor(total: number) {
    this.total = total;
    if (total === 0 || !process.stderr.isTTY || process.env.CI || process.env.TERM === 'dumb') return;
    // With `linewrap` the bar is cut to the width, and changes no terminal mode that a killed run would leave set.
    const format = '{bar} {value}/{total}  {duration_formatted}  {running}';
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
    else console.error(printable(`[${this.done}/${this.total}] ${label}: ${outcome}`));
  }

  stop(): void {
    this.bar?.stop();
  }

  private draw(): void {
    this.bar?.update(this.done, { running: printable([...this.running].join(', ')) });
  }
}
