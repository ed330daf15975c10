import { MaxHeap } from '../../support/max-heap.ts';

const DECAY = 0.92;
const RESCALE_ABOVE = 1e100;

/** Variables by their activity: how often they took part in recent conflicts. */
export class ActivityHeap extends MaxHeap {
  private increment = 1;

  /** Only when every activity is about to be set anew. */
  restart(): void {
    this.increment = 1;
  }

  insert(variable: number): void {
    if (!this.has(variable)) this.update(variable);
  }

  bump(variable: number): void {
    this.keys[variable] += this.increment;
    if (this.has(variable)) this.update(variable);
  }

  decay(): void {
    this.increment /= DECAY;
    if (this.increment < RESCALE_ABOVE) return;
    for (let variable = 0; variable < this.keys.length; variable++) this.keys[variable] /= RESCALE_ABOVE;
    this.increment /= RESCALE_ABOVE;
  }
}
