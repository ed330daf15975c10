import type { FailedCase } from '../../records/run-record.ts';
import { killSession, sessionMemoryMb } from './session.ts';

export interface Limits {
  readonly timeoutSeconds: number;
  readonly memoryMb: number;
}

export const DEFAULT_LIMITS: Limits = { timeoutSeconds: 900, memoryMb: 4096 };

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const FIRST_SAMPLE_MS = 10;
const SAMPLE_EVERY_MS = process.platform === 'linux' ? 50 : 250;

/** Why one case could not be finished. The other cases go on. */
export class CaseFailure extends Error {
  readonly kind: FailedCase['cause'];

  constructor(kind: FailedCase['cause'], message: string) {
    super(message);
    this.kind = kind;
  }
}

/** Kills a child's session when it passes a limit. */
export class Watchdog {
  /** Null until a sample was taken. */
  peakMemoryMb: number | null = null;
  exceeded: CaseFailure | undefined;

  private readonly leader: number;
  private readonly deadline: NodeJS.Timeout;
  private sampler: NodeJS.Timeout | undefined;

  /** `who` names the child in messages. */
  constructor(leader: number, who: string, { timeoutSeconds, memoryMb }: Limits) {
    this.leader = leader;
    this.deadline = setTimeout(
      () => this.kill(new CaseFailure('timeout', `${who} ran for more than ${timeoutSeconds} s`)),
      Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS),
    );
    const sampleAfter = (waitMs: number): void => {
      this.sampler = setTimeout(async () => {
        const usedMb = await sessionMemoryMb(leader);
        if (!this.sampler) return;
        if (usedMb > (this.peakMemoryMb ?? 0)) this.peakMemoryMb = usedMb;
        if (usedMb > memoryMb) this.kill(new CaseFailure('memory', `${who} used more than ${memoryMb} MB`));
        else sampleAfter(Math.min(1.5 * waitMs, SAMPLE_EVERY_MS));
      }, waitMs);
    };
    sampleAfter(FIRST_SAMPLE_MS);
  }

  stop(): void {
    clearTimeout(this.deadline);
    clearTimeout(this.sampler);
    this.sampler = undefined;
  }

  private kill(failure: CaseFailure): void {
    this.exceeded = failure;
    this.stop();
    killSession(this.leader);
  }
}
