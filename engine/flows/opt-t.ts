import type { Flow } from './flow.ts';
import { reorderingFlow } from './parts/reordering-flow.ts';

/** Mehrotra's OPT-T: less delay, within a limit on power. */
export const optT: Flow = reorderingFlow('delay');
